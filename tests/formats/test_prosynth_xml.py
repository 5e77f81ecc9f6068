import dataclasses
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sonorant
from sonorant import pipeline
from sonorant.core.phones import Phone
from sonorant.core.utterance import Utterance
from sonorant.formats.prosynth_xml import format_xml, parse_xml


def outline(item, seen):
    """Every field, with which objects are one and the same."""
    if isinstance(item, list | tuple):
        return type(item), [outline(each, seen) for each in item]
    if not dataclasses.is_dataclass(item) or isinstance(item, Phone):
        return item
    if type(item).__eq__ is object.__eq__:
        if id(item) in seen:
            return seen[id(item)]
        seen[id(item)] = len(seen)
    return type(item), [outline(getattr(item, field.name), seen) for field in dataclasses.fields(item)]


def survives(utterance):
    return outline(parse_xml(format_xml(utterance), "a.xml"), {}) == outline(utterance, {})


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("The *busy* singer's extra [[M AA1<300,120> M]], shh, paid $12 at once. Did I?", {}),
        ("Far away", {"voice": "british"}),
        ("The boys who study get good grades, don't they?", {"intonation": "junction"}),
        (
            '<speak>Go <break time="1s"/><prosody rate="slow" pitch="+20%">on</prosody> <mark name="m"/>now</speak>',
            {"ssml": True},
        ),
        ("", {}),
    ],
)
def test_nothing_is_lost(text, options):
    assert survives(sonorant.analyze(text, **options))


def test_notes_are_kept_and_the_tree_speaks_the_same(tmp_path):
    how = pipeline.make_settings()
    utterance = pipeline.run(Utterance(sonorant.analyze("A better kettle.").words, notes=[]), how)
    assert utterance.notes
    assert survives(utterance)
    sonorant.write_utterance(utterance, tmp_path / "a.xml")
    again = sonorant.read_utterance(tmp_path / "a.xml")
    np.testing.assert_array_equal(*(pipeline.make_tracks(each, how).values for each in (utterance, again)))


@settings(max_examples=60)
@given(st.text(st.sampled_from("a <>&\"'\\u0041\x00\x1b\r\n\t[\ud800\xe9"), max_size=8))
def test_any_text_stays_text(text):
    utterance = sonorant.analyze("Go")
    utterance.words[0].text = text
    utterance.words[0].phones = (text,)
    assert survives(utterance)


def test_it_uses_prosynths_names():
    root = ElementTree.fromstring(format_xml(sonorant.analyze("busy")))
    first, second = root.findall("IP/AG/FOOT/SYL")
    assert (first.get("STRENGTH"), second.get("STRENGTH"), first.find("RHYME").get("CHECKED")) == (
        "STRONG",
        "WEAK",
        "Y",
    )
    z = first.find("RHYME/CODA/CNS")
    assert "".join(z.get(name) for name in ["CNT", "SON", "VOI", "CNSGRV", "CNSCMP", "NAS", "STR", "RHO"]) == "YNYNNNYN"
    assert (z.text, z.get("AMBI"), z.get("ID")) == ("Z", "Y", second.find("ONSET/CNS").get("ID"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('SONORANT="1"', 'SONORANT="2"', "reads version 1, not 2"),
        ('SONORANT="1"', "", "is not Sonorant's XML"),
        ("</ONSET>", "", r"a\.xml:\d+:\d+: mismatched tag"),
        ("<UTT", '<!DOCTYPE a [<!ENTITY b "c">]><UTT', "DOCTYPE is not allowed"),
        (">B<", ">BX<", "<CNS ID=\"s1\".*'BX' is an unknown phone"),
        (">B<", ">AA<", "AA belongs in VOC"),
        (">Z<", ">S<", "written twice, and the two must agree"),
        ('WREF="w1"', 'WREF="w9"', "no word has the ID 'w9'"),
        (' STRESS="1"', ' STRESS="much"', "STRESS cannot be 'much'"),
        (' RELEASE="[^"]*"', ' RELEASE="nan"', "RELEASE cannot be 'nan'"),
        (' TEXT="busy"', "", "TEXT is missing"),
        ("<CODA", "<EXTRA/><CODA", "it must hold one NUC and then one CODA"),
    ],
)
def test_mistakes(old, new, message):
    with pytest.raises(sonorant.SonorantError, match=message):
        parse_xml(re.sub(old, new, format_xml(sonorant.analyze("busy")), count=1), "a.xml")
