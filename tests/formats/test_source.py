"""A file reads the same however it was saved, and `load` finds its format."""

import bz2
import codecs
import gc
import gzip
import lzma

import pytest

import decorum as dc
from decorum.formats import source
from decorum.formats.source import read_source
from xcsp3_samples import instance

TEXT = "caf\u00e9 1\n\n\tna\u00efve 2\n"
COMPRESSORS = {
    "gz": gzip.compress,
    "xz": lzma.compress,
    "lzma": lambda data: lzma.compress(data, lzma.FORMAT_ALONE),
    "bz2": bz2.compress,
}


@pytest.fixture
def saved(tmp_path):
    def save(data, name="file"):
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return save


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_encodings_and_newlines(saved, encoding, mark, newline):
    assert read_source(saved((mark + TEXT.replace("\n", newline)).encode(encoding))).text == TEXT


@pytest.mark.parametrize(
    ("declared", "actual"), [("ISO-8859-1", "latin-1"), ("UTF-16", "utf-8"), ("UTF-8", "utf-16")]
)
def test_declared_encodings(saved, declared, actual):
    text = f'<?xml version="1.0" encoding="{declared}"?>' + instance(
        variables='<var id="\u00e9">1</var>'
    )
    assert list(dc.load(saved(text.encode(actual))).variables) == ["\u00e9"]


@pytest.mark.parametrize("kind", COMPRESSORS)
def test_compression_is_found_by_content(saved, kind):
    packed = COMPRESSORS[kind](codecs.BOM_UTF8 + TEXT.encode())
    assert read_source(saved(packed)).text == TEXT
    with pytest.raises(dc.FormatError, match="cannot be decompressed"):
        read_source(saved(packed[:-12]))


@pytest.mark.parametrize("compress", [bytes, *COMPRESSORS.values()])
def test_the_size_is_limited(saved, monkeypatch, compress):
    monkeypatch.setattr(source, "MAX_BYTES", 2**20)
    assert len(read_source(saved(compress(b" " * 2**20))).text) == 2**20
    with pytest.raises(dc.FormatError, match="limit of 1 MiB"):
        read_source(saved(compress(b" " * (2**20 + 1))))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"a\ncaf\xe9\n", "file, line 2: byte 0xe9 is not UTF-8 text"),
        (b'<?xml version="1.0" encoding="klingon"?>', "unknown encoding 'klingon'"),
        (b'<?xml version="1.0" encoding="zlib"?>', "unknown encoding 'zlib'"),
        (b"neither this nor that", "neither its extension nor its content"),
    ],
)
def test_unreadable_content(saved, data, message):
    with pytest.raises(dc.FormatError, match=message):
        dc.load(saved(data))
    assert gc.isenabled()


def test_the_lines_are_limited(saved):
    with pytest.raises(dc.FormatError, match="limit of 10,000,000 lines"):
        read_source(saved(b"\r" * 10_000_001))


def test_unreadable_paths(tmp_path):
    for path in (tmp_path / "absent.xml", tmp_path):
        with pytest.raises(dc.FormatError, match="cannot be read"):
            dc.load(path)


def test_the_format_is_the_argument_or_else_the_extension_or_else_the_content(saved):
    packed = gzip.compress(instance().encode())
    assert len(dc.load(saved(packed, "model.txt")).variables) == 5
    with pytest.raises(dc.FormatError):
        dc.load(saved(packed, "model.CNF.gz"))
    assert len(dc.load(saved(packed, "model.CNF.gz"), format="xcsp3").variables) == 5
    with pytest.raises(dc.FormatError, match="unknown format 'lp'"):
        dc.load(saved(packed), format="lp")


SAMPLES = {
    "xcsp3": instance(variables='<var id="A"> 1 </var>'),
    "featureide": '<?xml version="1.0"?><!-- <instance> -->\n'
    '<featureModel><struct><feature name="A"/></struct></featureModel>',
    "sxfm": "<!-- <featureModel> -->"
    "<feature_model><feature_tree>:r A</feature_tree></feature_model>",
    "uvl": "// note\nfeatures\n A",
    "dimacs": "c note\nc 1 A\np cnf 1 0",
    "wcnf": "c note\nc 1 A\nh 1 0",
    "gcnf": "c note\nc 1 A\np gcnf 1 0 0",
    "minibex": "/* note */\nvariables A; constraints A = 1; end",
}


@pytest.mark.parametrize("format", SAMPLES)
def test_every_format_is_found_by_content_in_text_and_bytes(saved, format):
    text = SAMPLES[format]
    models = [dc.loads(text), dc.loads("\ufeff" + text, format), dc.load(saved(text.encode()))]
    models += [dc.loads(gzip.compress(text.replace("\n", "\r\n").encode("utf-16")))]
    if text.startswith("<"):
        models.append(dc.load(saved(text.encode(), "model.xml")))
    assert [list(model.variables) for model in models] == [["A"]] * len(models)


@pytest.mark.parametrize("format", [name for name in SAMPLES if "note" in SAMPLES[name]])
def test_a_stray_byte_is_harmless_only_in_a_comment(format):
    text = SAMPLES[format]
    assert list(dc.loads(text.replace("note", "J\xf6rg").encode("latin-1")).variables) == ["A"]
    with pytest.raises(dc.FormatError, match=r"line [23]: byte 0xc4 is not UTF-8"):
        dc.loads(text.replace("A", "\xc4").encode("latin-1"))


def test_loads_opens_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "part.uvl").write_text("features\n P")
    with pytest.raises(dc.FormatError, match=r"<text>, line 2.*use load"):
        dc.loads("imports\n part\nfeatures\n A\n  optional\n   part.P")
    with pytest.raises(dc.FormatError, match="no known format"):
        dc.loads("part.uvl")
    with pytest.raises(dc.ModelError, match="load takes a path"):
        dc.loads(tmp_path / "part.uvl")


@pytest.mark.parametrize("format", [None, "lp"])
def test_an_escape_in_a_path_is_shown_as_text(format):
    with pytest.raises(dc.FormatError, match=r"^\\x1b\[31mred: "):
        dc.load("\x1b[31mred", format)


def test_an_escape_in_the_name_of_a_constraint_is_shown_as_text():
    (rule,) = dc.loads("c 1 \x1b[31mred\np cnf 1 1\n1 0").constraints.values()
    assert str(rule) == "\\x1b[31mred is required"
