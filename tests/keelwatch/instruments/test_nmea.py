import json
from functools import reduce

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pynmeagps import NMEAReader

from keelwatch.instruments.nmea_framing import MAX_LINE_BYTES, LineSplitter, parse_sentence
from keelwatch.instruments.nmea_sentences import Decoder
from tests.support.cli import answer

KNOT = 1852 / 3600
GGA = "GPGGA,123519,4807.038,S,01131.000,W,{},08,0.9,545.4,M,46.9,M,,"
RMC = "GPRMC,123519,{},4807.038,N,01131.000,E,10.0,084.4,230394,003.1,W,A"
GNS = "GNGNS,014035.00,4330.000,S,17215.000,E,{},13,0.9,25.63,11.24,,,{}"
PASHR = "PASHR,163029.000,158.09,T,-0.30,+0.31,+0.01,0.029,0.029,0.059,1,{}"


def line(body):
    return f"${body}*{reduce(lambda a, b: a ^ b, body.encode(), 0):02X}".encode()


def decode(body):
    return Decoder().decode(parse_sentence(line(body)))


@pytest.mark.parametrize(
    ("body", "values"),
    [
        (GGA.format(1), {"nav.latitude": -48.1173, "nav.longitude": -11 - 31 / 60}),
        (
            RMC.format("A"),
            {
                "nav.latitude": 48.1173,
                "nav.longitude": 11 + 31 / 60,
                "nav.speed": 10 * KNOT,
                "nav.course": 84.4,
            },
        ),
        ("GPVTG,54.7,T,34.4,M,5.5,N,10.2,K,A", {"nav.course": 54.7, "nav.speed": 5.5 * KNOT}),
        (GNS.format("AN", "V"), {"nav.latitude": -43.5, "nav.longitude": 172.25}),
        (PASHR.format(1), {"nav.heading": 158.09, "hull.heel": -0.3, "hull.pitch": 0.31}),
        ("PRDID,-1.31,+7.81,47.31", {"hull.pitch": -1.31, "hull.heel": 7.81, "nav.heading": 47.31}),
        ("PHTRO,1.71,M,0.47,B", {"hull.pitch": 1.71, "hull.heel": -0.47}),  # bow up, port down
        ("PHTRO,0.03,P,0.22,T", {"hull.pitch": -0.03, "hull.heel": 0.22}),
        ("HEHDT,274.1,T", {"nav.heading": 274.1}),
        ("HETHS,12.5,A", {"nav.heading": 12.5}),
        ("TIROT,-3.5,A", {"nav.rate_of_turn": -3.5}),
        ("AGRSA,-10.5,A,,V", {"nav.rudder": -10.5}),
        ("WIMWV,45,R,36,K,A", {"wind.apparent_angle": 45, "wind.apparent_speed": 10}),
        ("VWVHW,,T,,M,4.0,N,7.4,K", {"nav.water_speed": 4 * KNOT}),
        ("VDVBW,4,-1,A,,,V", {"nav.water_speed": 4 * KNOT, "nav.water_speed_across": -KNOT}),
        ("IIVDR,10,T,12,M,2,N", {"sea.current_set": 10, "sea.current_speed": 2 * KNOT}),
        ("IIXDR,A,-1.5,D,ROLL,A,0.5,D,PTCH", {"hull.heel": -1.5, "hull.pitch": 0.5}),
        (
            "INHRM,2.5,14,6,9,A,,,,,",
            {
                "hull.heel": 2.5,
                "hull.roll_period": 14,
                "hull.roll_port": 6,
                "hull.roll_starboard": 9,
            },
        ),
        (
            "PSXN,23,0.35,-1.74,218.26,0.58",
            {"hull.heel": 0.35, "hull.pitch": -1.74, "nav.heading": 218.26, "hull.heave": 0.58},
        ),
    ],
)
def test_each_sentence_gives_its_signals_in_standard_units(body, values):
    assert decode(body).values == pytest.approx(values)


def test_a_position_agrees_with_pynmeagps():
    theirs, ours = NMEAReader.parse(line(GGA.format(2)) + b"\r\n"), decode(GGA.format(2)).values
    assert (ours["nav.latitude"], ours["nav.longitude"]) == pytest.approx((theirs.lat, theirs.lon))


@pytest.mark.parametrize("text", [b"$HEHDT,27", b"$HEHDT,274.1,T*00", b"$HEHDT,2$HEHDT,274.1,T*2F"])
def test_a_cut_or_corrupt_sentence_is_rejected(text):
    with pytest.raises(ValueError, match=r"checksum|not one"):
        parse_sentence(text)


@pytest.mark.parametrize("heading", ["999", "nan", "inf", "-1", "1e2", "1_0"])
def test_an_impossible_heading_is_rejected(heading):
    decoded = decode(f"HEHDT,{heading},T")
    assert (decoded.values, len(decoded.rejected)) == ({}, 1)


@pytest.mark.parametrize(
    "body", ["HEHDT,,T", RMC.format("V"), GGA.format(0), "HETHS,12.5,V", "INHRM,2,14,6,9,V"]
)
def test_an_empty_or_invalid_field_gives_no_reading(body):
    assert decode(body).values == {}


def test_endless_garbage_takes_bounded_memory_and_suggests_the_baud_rate():
    splitter = LineSplitter()
    pieces = [piece for _ in range(1000) for piece in splitter.feed(b"\xf8\x80\xfe" * 200)]
    assert len(pieces) > 400
    assert max(map(len, pieces)) <= MAX_LINE_BYTES + 1
    with pytest.raises(ValueError, match="baud rate"):
        parse_sentence(pieces[0])


def test_a_garbled_or_slipped_xdr_value_spoils_only_itself():
    decoded = decode("IIXDR,C,C,10.7,C,AIRTEMP,A,0.5,D,HEEL,A,-1.-3,D,TRIM,A,A,-4.-3,D,RUDDER")
    assert decoded.values == {"hull.heel": 0.5}
    assert any("-1.-3" in reason for reason in decoded.rejected)


@pytest.mark.parametrize(
    "before", [b"\\s:GP01,c:1406851200*27\\", b"2014-08-01T00:00:00.000000Z ", b"1406851200000;N;"]
)
def test_a_tag_block_or_timestamp_is_read(before):
    assert parse_sentence(before + line("HEHDT,274.1,T")) == ("HDT", ("274.1", "T"), 1406851200)


@given(
    st.sampled_from(["GPGGA", "GPRMC", "GPVTG", "IIXDR", "PSXN", "WIMWV", "INHRM", "VDVBW"]),
    st.lists(
        st.sampled_from(["", "A", "D", "T", "N", "23", "1", "9" * 400, "HEEL", "4807.0", "-"])
    ),
)
def test_any_fields_give_finite_values_or_rejections(address, fields):
    text = line(",".join([address, *fields]))
    if len(text) <= MAX_LINE_BYTES:
        assert all(abs(v) <= 3600 for v in Decoder().decode(parse_sentence(text)).values.values())


_GPSD = {
    "TPV": {
        "lat": "nav.latitude",
        "lon": "nav.longitude",
        "track": "nav.course",
        "speed": "nav.speed",
    },
    "ATT": {
        "heading": "nav.heading",
        "rot": "nav.rate_of_turn",
        "roll": "hull.heel",
        "pitch": "hull.pitch",
    },
}


@pytest.mark.parametrize("name", ["hemi", "pypilot", "saab-r4"])
def test_the_command_agrees_with_gpsd(reference, name):
    """gpsd's file has each sentence, and after it what gpsd knew by then."""
    log = reference / f"nmea/gpsd-{name}.log"
    sentences = [text.strip() for text in log.read_text(errors="replace").split("\n")]
    readings = answer("nmea", log)["readings"]
    number = compared = 0
    for text in log.with_suffix(".log.chk").read_text().splitlines():
        if not text.startswith("{"):
            number = sentences.index(text.strip(), number) + 1
            continue
        known = {each["signal"]: each["value"] for each in readings if each["line"] <= number}
        report = json.loads(text)
        if "GGA" in sentences[number - 1]:
            report.pop("speed", None)  # GGA has none: gpsd works one out from two positions
        for key, signal in _GPSD.get(report["class"], {}).items():
            if key in report:
                tolerance = 1e-8 if key in ("lat", "lon") else 1e-3
                assert known[signal] == pytest.approx(report[key], abs=tolerance), (number, key)
                compared += 1
    assert compared > 10


def test_a_research_ships_recording_is_read_whole(reference):
    result = answer("nmea", reference / "nmea/nbp1406-s330.log")
    assert sum(each["signal"] == "hull.heel" for each in result["readings"]) == 526
    assert result["rejected"] == []


@pytest.mark.parametrize(
    "body",
    [
        *(GNS.format(mode, "V") for mode in ("NN", "", "EN", "AS")),
        GNS.format("AA", "U"),
        PASHR.format(0),
        "PHTRO,1.71,X,-0.47,B",
    ],
)
def test_a_fix_or_an_attitude_that_its_sender_doubts_gives_no_reading(body):
    assert decode(body).values == {}


def test_a_maker_whose_pashr_status_is_0_when_good_can_be_read():
    decoder = Decoder(pashr_zero_is_good=True)
    good, bad = (decoder.decode(parse_sentence(line(PASHR.format(n)))) for n in (0, 1))
    assert (good.values["hull.heel"], bad.values) == (-0.3, {})


@pytest.mark.parametrize("before", [b"", b"2014-08-01T00:00:00Z "])
def test_tss1_is_read_once_the_sensor_has_settled(before):
    def read(text):
        return Decoder().decode(parse_sentence(before + text)).values

    assert read(b":00FFCA -0003F-0325  0319") == {"hull.heel": -3.25, "hull.pitch": 3.19}
    assert read(b":00FFCA -0003f-0325  0319") == {}


def test_tss1_that_has_lost_any_character_is_rejected():
    text = b":00FFCA -0003F-0325  0319"
    for lost in range(len(text)):
        with pytest.raises(ValueError, match="not one"):
            parse_sentence(text[:lost] + text[lost + 1 :])


def test_a_nul_is_passed_over_around_a_sentence_but_not_within_it():
    for before in (b"\0", b"\0\0\\s:GP01,c:1406851200*27\\\0"):
        assert parse_sentence(before + line("HEHDT,274.1,T") + b"\0").fields == ("274.1", "T")
    with pytest.raises(ValueError, match="not text"):
        parse_sentence(line("HEHDT,2\x004.1,T"))


def test_a_tag_block_with_a_bad_checksum_is_rejected():
    with pytest.raises(ValueError, match="bad checksum in the tag block"):
        parse_sentence(b"\\s:GP02,c:1406851200*27\\" + line("HEHDT,274.1,T"))


def test_the_command_counts_unknown_sentences_by_name_and_chooses_a_talker(tmp_path):
    bodies = ["GPZDA,1", "GPZDA,2", "PGRME,1", "PASHR,POS,0", "HEHDT,10,T", "GPHDT,20,T"]
    (log := tmp_path / "log").write_bytes(b"\n".join(map(line, bodies)))
    assert answer("nmea", log)["unread"] == {"ZDA": 2, "PGRME": 1, "PASHR,POS": 1}
    assert [each["value"] for each in answer("nmea", log, "--talker", "GP")["readings"]] == [20]
