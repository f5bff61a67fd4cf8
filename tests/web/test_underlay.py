import io
import json
import random

import pytest
from PIL import Image
from pytest import approx

from app.common.errors import InputError
from app.documents.formats import pictures
from app.documents.formats.pictures import read_scan
from tests.support.networks import network, pipe, with_nodes
from tests.support.scans import scan
from tests.support.site import words


def picture_of(person, url):
    underlay = person.get(f"{url}/plan/network").json()["underlay"]
    return underlay and person.get(underlay["url"]).content


def test_it_survives_undo_copy_download_and_upload(engineer):
    url = engineer.store(network("0-1"))
    engineer.do(f"{url}/underlay", files={"file": scan()})
    picture = picture_of(engineer, url)
    assert Image.open(io.BytesIO(picture)).tobytes() == Image.open(io.BytesIO(scan())).tobytes()
    engineer.do(f"{url}/underlay", files={"file": scan("JPEG")})
    engineer.do(f"{url}/undo")

    file = engineer.get(f"{url}/download").content
    others = [
        engineer.do(f"{url}/copy").headers["HX-Redirect"],
        engineer.do("/imports", files={"file": file}).headers["HX-Redirect"],
        engineer.store(engineer.stored(url)),
    ]
    assert [picture_of(engineer, other) for other in (url, *others)] == [picture] * 4

    damaged = json.loads(file)
    damaged["images"] = dict.fromkeys(damaged["images"], "bm8=")
    assert engineer.api("POST", "/projects", json=damaged).status_code == 422
    del damaged["images"]
    assert "is missing" in engineer.api("POST", "/projects", json=damaged).text


def test_another_projects_picture_is_not_served_under_ones_own_address(site, engineer):
    url, outsider = engineer.store(network()), site.person("outsider")
    engineer.do(f"{url}/underlay", files={"file": scan()})
    digest = engineer.stored(url)["underlay"]["image"]
    assert outsider.get(f"{outsider.store(network())}/underlay/{digest}").status_code == 404


@pytest.mark.parametrize(("with_network", "lengths_m"), [(True, [300, 7]), (False, [100, 7])])
def test_scaling_stretches_what_was_traced_only_if_asked(engineer, with_network, lengths_m):
    data = network(pipe("0-1", 100, length_is_drawn=True), pipe("1-2", 7))
    url = engineer.store(
        with_nodes(data, x={"0": 0, "1": 100, "2": 1000}, y=dict.fromkeys("012", 0))
    )
    engineer.do(f"{url}/underlay", files={"file": scan()})
    points = {"one": [0, 0], "other": [30, 40], "with_network": with_network}
    assert "greater than 0" in words(
        engineer.command(f"{url}/underlay/scale", distance_m="0", **points)
    )
    assert engineer.command(f"{url}/underlay/scale", distance_m="150", **points).is_success
    assert engineer.command(f"{url}/underlay/shift", shift_m=[5, 0]).is_success
    underlay = engineer.stored(url)["underlay"]
    assert (underlay["pixel_m"], underlay["x"]) == (approx(3), 5)
    assert engineer.lengths_m(url) == lengths_m


def test_a_pdfs_page():
    pdf = scan("PDF", save_all=True, append_images=[Image.new("RGB", (300, 600))])
    second = read_scan(pdf, page=2)
    assert (second.width_px, second.height_px) == (2000, 4000)
    with pytest.raises(InputError, match="no page 3; its last is 2"):
        read_scan(pdf, page=3)


def test_a_photograph_is_turned_upright_and_loses_its_metadata():
    exif = Image.Exif()
    exif.update({0x0112: 6, 0x010F: "Camera"})
    picture = read_scan(scan("JPEG", exif=exif))
    assert (picture.width_px, picture.height_px, b"Camera" in picture.content) == (600, 1000, False)


@pytest.mark.parametrize(
    ("kind", "mode"), [("PNG", "1"), ("PNG", "P"), ("PNG", "RGBA"), ("JPEG", "CMYK")]
)
def test_a_scanners_colour_modes(kind, mode):
    assert read_scan(scan(kind, mode=mode)).width_px == 1000


def test_a_large_scan_is_reduced(monkeypatch):
    assert read_scan(scan(size=(16_000, 100))).width_px == 8000
    monkeypatch.setattr(pictures, "MAX_STORED_MB", 0.02)
    noise = io.BytesIO()
    Image.frombytes("L", (400, 400), random.Random(1).randbytes(160_000)).save(noise, "PNG")
    assert len(read_scan(noise.getvalue()).content) <= 0.02 * 2**20


def test_what_is_refused():
    huge = io.BytesIO()
    Image.new("1", (9000, 9000)).save(huge, "PNG")
    for content, cause in (
        (huge.getvalue(), "over 80 megapixels"),
        (b"<svg/>", "not a PNG, JPEG or PDF"),
        (scan()[:900], "damaged"),
        (b"%PDF-1.4 and no more", "PDF is damaged"),
    ):
        with pytest.raises(InputError, match=cause):
            read_scan(content)
