# Times R's evd for peers.py: Rscript evd.R FOLDER. Each line is a name, seconds and answers.
suppressMessages(library(evd))
setwd(commandArgs(TRUE)[1])
maxima <- scan("maxima.txt", quiet = TRUE)
rain <- scan("rain.txt", quiet = TRUE)
resamples <- as.matrix(read.table("resamples.txt"))
pdf(NULL)

report <- function(name, repeats, work) {
  sink(nullfile())
  answers <- suppressWarnings(work())
  taken <- system.time(for (i in seq_len(repeats)) suppressWarnings(work()))[["elapsed"]]
  sink()
  cat(name, taken / repeats, answers, "\n")
}
report("fit", 200, function() with(fgev(maxima), c(estimate, std.err)))
report("refits", 1, function() {
  median(apply(resamples, 1, function(x) fgev(x, std.err = FALSE)$estimate[3]))
})
report("limits", 1, function() {
  limits <- sapply(c(2, 5, 10, 20, 25, 50, 100, 200, 500, 1000), function(period) {
    confint(profile(fgev(maxima, prob = 1 / period), which = "quantile"))
  })
  limits[, 7]
})
report("scan", 3, function() tcplot(rain, c(0.2, 2), nt = 50, ask = FALSE)$shapes[1, 2])
