import socket
import stat

from tests.running import sigeof

HEALTHY = {"database": True, "broker": True, "worker": True}


def test_it_is_healthy_once_it_says_so(running_portal):
    assert running_portal.get_json("/healthz") == HEALTHY


def test_static_files_need_no_collecting(running_portal):
    assert b"body" in running_portal.get("/static/admin/css/base.css")


def test_only_the_owner_can_read_the_secrets(running_portal):
    for name in ("secret-key", "curator-password", "admin-password"):
        assert stat.S_IMODE((running_portal.home / name).stat().st_mode) == 0o600
    assert (running_portal.home / "curator-password").read_text().strip() == running_portal.password


def test_a_command_leaves_the_servers_to_the_portal(running_portal):
    done = running_portal.run("shell", "--verbosity=0", "-c", "print(User.objects.count() >= 2)")
    assert done.stdout == "True\n"
    assert running_portal.get_json("/healthz") == HEALTHY
    assert "Starting it again" not in running_portal.output


def test_the_printed_password_signs_the_curator_in(running_portal, page):
    page.goto(f"{running_portal.url}/admin/")
    page.fill("[name=username]", "curator")
    page.fill("[name=password]", running_portal.password)
    page.click("[type=submit]")
    page.wait_for_url(f"{running_portal.url}/admin/")
    assert "curator" in page.inner_text("#user-tools").lower()
    assert page.evaluate("document.createElement('canvas').getContext('webgl2') !== null")


def test_a_taken_port_is_refused_before_anything_starts(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        done = sigeof(tmp_path / "home", "up", "--port", port)
    assert done.returncode == 1
    assert done.stderr == f"Port {port} is taken by another program. Choose another with --port.\n"
    assert not (tmp_path / "home").exists()
