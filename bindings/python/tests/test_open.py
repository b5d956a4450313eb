import errno
import importlib.metadata
import inspect
import io
import zipfile

import pytest

import voidfill
from support import NORTH_WALL, WALL, wall_with


def zipped(content):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("model.ifc", content)
    return buffer.getvalue()


@pytest.mark.parametrize("source", [WALL, str(WALL)])
def test_path(source):
    model = voidfill.open(source)
    assert (model.schema, model.product(NORTH_WALL).name) == ("IFC4", "North wall")


@pytest.mark.parametrize("wrap", [bytes, bytearray, memoryview, io.BytesIO, zipped])
def test_content(wrap):
    assert voidfill.open(wrap(WALL.read_bytes())).scene().report.openings_cut == 2


@pytest.mark.parametrize("size", [2 << 20, (5 << 20) + 1])
def test_large_file_is_read_whole_and_may_then_be_overwritten(tmp_path, size):
    content = wall_with(f"/*{' ' * (size - len(wall_with('/**/')))}*/")
    (path := tmp_path / "large.ifc").write_bytes(content)
    model = voidfill.open(path)
    path.write_bytes(b"")
    assert model.write_back().bytes == voidfill.open(content).write_back().bytes


def test_missing_path_raises_as_the_builtin_open_does(tmp_path):
    with pytest.raises(FileNotFoundError) as raised:
        voidfill.open(tmp_path / "none.ifc")
    assert (raised.value.errno, raised.value.filename) == (errno.ENOENT, str(tmp_path / "none.ifc"))
    with pytest.raises(IsADirectoryError):
        voidfill.open(tmp_path)


@pytest.mark.parametrize(
    ("content", "message"), [(b"", "empty"), (b"<?xml ?><ifcXML/>", "not IFC"), (WALL.read_bytes()[:3000], "cut off")]
)
def test_bad_content_is_a_read_error_and_the_next_call_works(tmp_path, content, message):
    (path := tmp_path / "bad.ifc").write_bytes(content)
    with pytest.raises(voidfill.ReadError, match=message):
        voidfill.open(content)
    with pytest.raises(ValueError, match=f"bad.ifc: .*{message}"):
        voidfill.open(path)
    assert voidfill.open(WALL).schema == "IFC4"


@pytest.mark.parametrize("source", [None, 3, [1, 2], io.StringIO("ISO-10303-21;")])
def test_source_of_another_type(source):
    with pytest.raises(TypeError, match="source must be"):
        voidfill.open(source)


def test_encoding():
    content = WALL.read_text().replace("North wall", "Стена").encode("cp1251")
    assert voidfill.open(content, encoding="windows-1251").product(NORTH_WALL).name == "Стена"
    with pytest.raises(ValueError, match="not a known encoding"):
        voidfill.open(content, encoding="klingon")


def test_limit_on_unzipped_size():
    with pytest.raises(voidfill.ReadError, match="limit of 100 bytes"):
        voidfill.open(zipped(WALL.read_bytes()), max_unzipped_bytes=100)
    with pytest.raises(ValueError, match="max_unzipped_bytes is out of range"):
        voidfill.open(WALL, max_unzipped_bytes=-1)


def test_version_is_that_of_the_wheel():
    assert voidfill.__version__ == importlib.metadata.version("voidfill")


@pytest.mark.parametrize("name", sorted(set(voidfill.__all__) - {"PropertyValue"}))
def test_public_name_and_its_members_have_docstrings(name):
    value = getattr(voidfill, name)
    members = [member for key, member in vars(value).items() if key[0] != "_"] if inspect.isclass(value) else []
    documented = [each for each in members if inspect.isroutine(each) or inspect.isdatadescriptor(each)]
    assert all(each.__doc__ for each in [value, *documented])
