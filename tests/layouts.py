"""Made-up exports in the layouts of forms and voting machines, as wide and untidy as real ones.

Each takes the candidates, the ballots and a random generator. It returns the rows.
"""

OTHERS = ["Elm", "Fir", "Oak"]


def stamp(row):
    return f"2026/03/{row % 28 + 1:02} 10:{row % 60:02}:00"


def token(rng):
    return f"{rng.getrandbits(48):x}z"


def free_text(rng):
    words = ["fine", "no", "total", "thanks; bye", "well, so", "1", "a\nb", "x", ":("]
    return rng.choice(["", "", f"{rng.choice(words)} {token(rng)}", rng.choice(words)])


def with_questions(header, rows, rng):
    """Add questions that are not the contest, on both sides of it."""
    answers = [
        ("Age", lambda: rng.randint(18, 90)),
        ("How good\nwas it?", lambda: rng.randint(1, 5)),
        ("Member?", lambda: rng.choice(["Yes", "No", "Not sure"])),
        ("Comments", lambda: free_text(rng)),
        ("Town", lambda: rng.choice(["North", "South"])),
    ]
    for number in range(rng.choice([1, 5, 100])):
        (title, answer), place = answers[number % 5], rng.choice([1, len(header)])
        header.insert(place, title if number < 5 else f"{number}. {title}")
        for row in rows:
            row.insert(place, answer())
    return [header, *rows]


def list_in_a_cell(names, ballots, rng):
    separator = rng.choice([", ", ";", ","])
    rows = [[stamp(row), separator.join(ballot)] for row, ballot in enumerate(ballots)]
    return with_questions(["Timestamp", "Which trips\nwould you join?"], rows, rng)


def three_headers(names, ballots, rng):
    is_split = rng.random() < 0.5
    ids = [f"Q7_{i}" for i, _ in enumerate(names, 1)] if is_split else ["Q7"]
    texts = [f"Which trips? - {name}" for name in names] if is_split else ["Which trips?"]
    first = ["StartDate", "Status", "Progress", "Finished", "ResponseId", *ids, "Q8", "Q9"]
    second = ["Start Date", "Response Type", "Progress", "Finished", "Response ID", *texts]
    rows = [first, [*second, "2. Age?", "Else?"], [f'{{"ImportId":"{each}"}}' for each in first]]
    for row, ballot in enumerate(ballots):
        cells = [n * (n in ballot) for n in names] if is_split else [",".join(ballot)]
        start = [stamp(row), "IP Address", 100, "True", f"R_1{token(rng)}"]
        rows.append([*start, *cells, rng.randint(18, 90), free_text(rng)])
    return rows


def echoes(names, ballots, rng):
    rows = [
        [token(rng), *(n * (n in ballot) for n in names), free_text(rng), 30 + row, stamp(row)]
        for row, ballot in enumerate(ballots)
    ]
    return [["#", *names, "Other", "Age", "Submit Date (UTC)"], *rows]


def groups(names, ballots, rng):
    rows = [
        ["Respondent ID", "Which trips?", *[""] * (len(names) - 1), "How?", "", "Age"],
        ["", *names, "Bus", "Bike", "Response"],
    ]
    for row, ballot in enumerate(ballots):
        travel = rng.choice([["Bus", ""], ["", "Bike"]])
        rows.append([1000 + row, *(n * (n in ballot) for n in names), *travel, 20 + row])
    return rows


def brackets(names, ballots, rng):
    yes, no = rng.choice([("Yes", "No"), ("Y", "")])
    header = ["Response ID", "Last page", "Seed", *(f"Which trips? [{n}]" for n in names)]
    rows = [[*header, "Which trips? [Other]", "How? [Bus]", "How? [Bike]"]]
    for row, ballot in enumerate(ballots):
        marks = [(yes if n in ballot else no) if ballot else "N/A" for n in names]
        travel = rng.sample([yes, no], 2)
        other = rng.choice(["", f"the {token(rng)}"]) if row else "the moon"
        rows.append([row + 1, 1, rng.getrandbits(30), *marks, other, *travel])
    return rows


def slots(names, ballots, rng):
    width = max(map(len, ballots))
    rows = [
        ["Cast Vote Record", "Precinct", "Mayor", "Council", *[""] * (width - 1), "Question 1"]
    ]
    for row, ballot in enumerate(ballots):
        cells = [*ballot, *[("undervote" if ballot else "")] * (width - len(ballot))]
        mayor = rng.choice([*OTHERS, "undervote", "overvote"])
        rows.append([row + 1, "North", mayor, *cells, rng.choice(["Yes", "No", "undervote"])])
    return rows


def four_headers(names, ballots, rng):
    ids = ["CvrNumber", "TabulatorNum", "BatchId", "ImprintedId", "BallotType"]
    gap, everyone, party = [""] * len(ids), [*OTHERS, *names], rng.choice(["", "RED"])
    rows = [
        ["Town Election", "5.10.50.85", *[""] * (3 + len(everyone))],
        [*gap, *["Mayor (Vote For=1)"] * 3, *["Council (Vote For=5)"] * len(names)],
        [*gap, *everyone],
        [*ids, *[party] * len(everyone)],
    ]
    for row, ballot in enumerate(ballots):
        marks = [int(n in ballot) if ballot else "" for n in names]
        start = [f'="{row + 1}"', '="10"', '="1"', f'="10-1-{row}"', "Type 1"]
        rows.append([*start, *rng.sample([1, 0, 0], 3), *marks])
    return rows


def long_headers(names, ballots, rng):
    header = [f"Choice_{i}_1:Mayor:Vote For 1:{name}:RED" for i, name in enumerate(OTHERS)]
    header += [f"Choice_{i}_2:Council:Vote For 5:{name}:BLU" for i, name in enumerate(names)]
    rows = [["RowNumber", "BoxID", "BallotID", "BallotStyleID", "Status", "Remade", *header]]
    for row, ballot in enumerate(ballots):
        marks = [int(n in ballot) if ballot else "" for n in names]
        rows.append([row + 1, "AB-1", f"AB-{row}", 3, 0, 0, *rng.sample([1, 0, 0], 3), *marks])
    return rows


def schedule(names, ballots, rng):
    yes, maybe, no = rng.choice([("OK", "(OK)", ""), ("YES", "UNKNOWN", "NO"), ("✔", "❌", "❌")])
    rows = [['Poll "Trips"'], ["https://example.org/poll"], [], ["", *names]]
    for ballot in ballots:
        cells = (yes if n in ballot else rng.choice([no, maybe]) for n in names)
        rows.append([f"Voter {token(rng)}", *cells])
    return rows


LAYOUTS = [
    *(list_in_a_cell, three_headers, echoes, groups, brackets),
    *(slots, four_headers, long_headers, schedule),
]
