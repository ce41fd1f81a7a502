from playwright.sync_api import expect


def test_converted_work_comes_back_after_a_crash(user, own_server, tmp_path):
    work = tmp_path / "work"
    with own_server(autosave=work) as process:
        user.click("Zambezi at Katima Mulilo").sees("is 41.8 m")
        user.go("Fit").click("Keep this fit").go("Upload").click("Units")
        user.choose("Convert to", "ft").click("Convert").sees("is 137")
        user.open("upload").sees("is 137")
        process.kill()
    with own_server(autosave=work):
        user.sees("Carry on where you left off")
        user.page.get_by_role("button", name="1 kept fit").click()
        user.settle().sees("is 137").sees("This study has 1 kept fit")
        user.click("Units").click("Back to the file's own figures").sees("is 41.8 m")
        user.click("Saved work").click("Save my work as I go")
        user.click("I no longer need any of it").click("Clear saved work")
        expect(user.page.get_by_text("Nothing is saved.")).to_be_visible()
        user.press("Escape").example("Nile")
    assert [path.name for path in work.iterdir()] == ["off"]


def test_a_shared_server_saves_nothing(user, own_server, tmp_path):
    work = tmp_path / "work"
    with own_server("--allow-host", "office.example", autosave=work):
        user.example("Zambezi").sees("is 41.8 m")
        assert "Saved work" not in user.main.inner_text()
    assert not work.exists()
