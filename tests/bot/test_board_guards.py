"""Who may see or change the board, and that users' text stays text."""

import pytest

from tests.bot.board_client import PAGES, PORT, opened, words

MARKUP = '<img src=x onerror="alert(1)">'


def test_the_link_becomes_a_cookie_that_scripts_and_other_sites_cannot_use(idle):
    browser = opened(idle)
    assert browser.welcome.location == "/"
    assert "HttpOnly" in (cookie := browser.welcome.headers["Set-Cookie"])
    assert "SameSite=Strict" in cookie
    policy = browser.client.get("/").headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'")
    assert "unsafe" not in policy


def test_without_the_key_or_under_another_host_nothing_is_given(idle):
    browser = opened(idle)
    stranger = browser.app.test_client()
    cookieless = browser.app.test_client(use_cookies=False)
    cookie = browser.welcome.headers["Set-Cookie"].partition(";")[0]
    for path in (*PAGES, "/static/base.css", "/report", "/report.pdf", "/nowhere", "/?key=", "/?key=ñ"):
        refused = [stranger.get(path)]
        for host in ("depot.invalid", f"depot.invalid:{PORT}", "127.0.0.1:1"):
            refused.append(cookieless.get(path, headers={"Host": host, "Cookie": cookie}))
        assert {(r.status_code, "Ceiba" in r.text) for r in refused} == {(403, False)}
    assert cookieless.get("/", headers={"Cookie": cookie}).status_code == 200
    assert stranger.get(f"/?key={browser.guard.key}", headers={"Host": "depot.invalid"}).status_code == 403


def test_a_change_needs_a_post_from_one_of_our_pages(idle):
    browser, figure = opened(idle), {"station": "1", "kind": "count", "figure": "5"}
    signed = figure | {"token": browser.guard.form_token}
    assert browser.client.get("/stations/enter", query_string=signed).status_code == 405
    assert browser.client.post("/stations/enter", data=figure).status_code == 403
    for origin in ("http://depot.invalid", "http://127.0.0.1:1", "null"):
        assert (
            browser.client.post("/stations/enter", data=signed, headers={"Origin": origin}).status_code == 403
        )
    assert idle.counts() == []


@pytest.mark.parametrize(("language", "heading"), [("es", "Por decidir"), ("en", "To decide")])
def test_names_and_messages_stay_text_in_both_languages(morning, language, heading):
    morning.change("1", name=MARKUP, address=MARKUP)
    morning.say(morning.driver("A"), f"look at this {MARKUP}")
    browser = opened(morning)
    assert heading in browser.get(f"/?language={language}")
    assert f"look at this {MARKUP}" in words(browser.get("/"))
    for path in PAGES:
        assert f'<html lang="{language}">' in (page := browser.get(path))
        assert "<img" not in page
    report = browser.get("/report")
    assert MARKUP in words(report)
    assert "<img" not in report
