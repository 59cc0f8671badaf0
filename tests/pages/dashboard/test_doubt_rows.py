from app.pages.dashboard.doubt_rows import doubt_rows


def doubt(ants, first, last, chance):
    place = {"x": 100 * chance, "y": 0}
    return {"ants": list(ants), "first_frame": first, "last_frame": last, "chance": chance, **place}


def test_overlapping_doubts_about_the_same_ants_are_one_row():
    doubts = [
        doubt("ab", 100, 400, 0.2),
        doubt("ba", 300, 600, 0.4),
        doubt("a", 500, 700, 0.1),
        doubt("ab", 800, 900, 0.3),  # later
        doubt("bc", 100, 400, 0.25),  # other ants
        doubt("b", 800, 5000, 0.9),  # a long absence
    ]
    given = [dict(each) for each in doubts]
    assert doubt_rows(doubts) == [doubts[5], doubt("ab", 100, 700, 0.4), doubts[3], doubts[4]]
    assert doubts == given
