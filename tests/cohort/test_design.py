"""Ordinary tables of a trial must give its right effect, or say who is counted out.

The readings are level and made up, so each person's mean is known and no peak has to be fitted.
"""

import random
from functools import cache

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import glucopi
from glucopi import GlucopiError
from tests.builders import START
from tests.cohort.studies import write

EFFECT = -1.0
PEOPLE = 12


@cache
def trial(visits=("pre", "post")):
    """A day at each visit, 90 days apart. Every second person has the drug after the first."""
    noise, parts = np.random.default_rng(0), []
    for person in range(PEOPLE):
        group, own_level = ("placebo", "drug")[person % 2], noise.uniform(7, 12)
        for number, visit in enumerate(visits):
            effect = EFFECT if group == "drug" and number else 0
            level = own_level + effect + noise.normal(0, 0.05)
            start = pd.Timestamp(START) + pd.Timedelta(days=90 * number + person)
            times = pd.date_range(start, periods=64, freq="15min")
            labels = {"id": f"P{person}", "group": group, "visit": visit}
            glucose = (level + np.tile([0, 0.2], 32)).round(2)
            parts.append(pd.DataFrame({**labels, "time": times, "glucose (mmol/L)": glucose}))
    return pd.concat(parts, ignore_index=True)


def compare(study, **options):
    return glucopi.compare(study, control="placebo", **options)


def effect_in(comparison):
    rows = comparison.to_pandas("change").query("measure == 'mean_mmol_l' and group == 'drug'")
    return rows.effect.iloc[-1]


def notes_of(comparison):
    return " ".join(comparison.notes)


def as_files(folder, tables):
    return write(
        folder, {f"{n}.csv": one.to_csv(index=False).encode() for n, one in enumerate(tables)}
    )


@cache
def tidy():
    return compare(trial())


def test_the_tidy_table_gives_the_effect_and_a_row_for_each_person_and_visit():
    assert effect_in(tidy()) == pytest.approx(EFFECT, abs=0.1)
    design = tidy().to_pandas("design")
    assert (len(design), set(design.role)) == (2 * PEOPLE, {"counted"})
    assert design.loc[0, ["subject", "visit", "from", "days_used", "days_available"]].tolist() == [
        "P0", "pre", "2025-03-03", 0.7, 0.7
    ]  # fmt: skip


@pytest.mark.parametrize("visits", [("Screening", "3 months"), ("V2", "V10"), ("9", "1")])
def test_the_dates_order_the_visits_whichever_comes_first_in_the_table(visits):
    table = trial(visits).sort_values("visit", kind="stable")
    comparison = compare(table)
    assert effect_in(comparison) == pytest.approx(effect_in(tidy()))
    assert comparison.design.baseline == visits[0].lower()


def test_a_first_person_who_missed_the_baseline_does_not_make_another_visit_it():
    comparison = compare(trial().query("not (id == 'P0' and visit == 'pre')"))
    assert effect_in(comparison) == pytest.approx(EFFECT, abs=0.1)
    assert "lacking for 1 subject: P0 at “pre”" in notes_of(comparison)


def test_nominal_dates_prove_no_order_so_the_tables_stays_with_a_caution_unless_one_is_chosen():
    table = trial().iloc[::-1]
    nominal = table.assign(time=pd.Timestamp(START) + (table.time - table.time.dt.normalize()))
    assert compare(nominal).design.baseline == "post"
    assert "do not prove the order" in notes_of(compare(nominal))
    assert effect_in(compare(nominal, baseline="PRE")) == pytest.approx(effect_in(tidy()))


def test_a_chosen_baseline_overrides_the_dates():
    assert effect_in(compare(trial(), baseline="post")) == pytest.approx(-EFFECT, abs=0.15)


def test_someone_whose_visits_are_dated_the_other_way_round_is_named():
    table = trial().copy()
    own = table.id == "P3"
    table.loc[own, "visit"] = table.visit[own].map({"pre": "post", "post": "pre"})
    assert "another order, so check 1 subject: P3" in notes_of(compare(table))


def test_ids_that_may_be_names_are_matched_across_tables_before_they_are_renamed(tmp_path):
    table = trial().query("not (id in ['P0', 'P3'] and visit == 'post')")
    named = table.assign(id=table.id.map(lambda own: "Q" + "abcdefghijkl"[int(own[1:])] * 3))
    comparison = compare(as_files(tmp_path, [one for _, one in named.groupby("visit")]))
    assert effect_in(comparison) == pytest.approx(effect_in(compare(table)))
    assert "may be names" in notes_of(comparison)
    assert "qbbb" not in (comparison.to_pandas("visits").to_csv() + notes_of(comparison)).lower()


@pytest.mark.parametrize("names", [("arm", "timepoint"), ("TRT01P", "AVISIT"), ("Arm", "period")])
def test_other_headings_give_the_same_effect(names):
    table = trial().rename(columns=dict(zip(("group", "visit"), names, strict=True)))
    assert effect_in(compare(table)) == effect_in(tidy())


def test_a_heading_that_is_not_understood_is_named_and_its_control_is_an_error():
    assert "does not use 1 column: wave" in notes_of(
        compare(trial().rename(columns={"visit": "wave"}))
    )
    with pytest.raises(GlucopiError, match=r"control group 'placebo'\. Nobody has a group"):
        compare(trial().rename(columns={"group": "diet"}))
    with pytest.raises(GlucopiError, match=r"baseline “week 0”\. Choose among “pre” and “post”"):
        compare(trial(), baseline="week 0")


def test_groups_may_be_numbers():
    table = trial().assign(group=(trial().group == "drug").astype(int))
    assert glucopi.compare(table, control=0).control.name == "0"


def test_days_between_the_visits_and_rows_with_no_id_are_left_out_and_said():
    between = trial().query("visit == 'pre'").assign(visit="")
    between = between.assign(time=between.time + pd.Timedelta(days=30))
    nameless = trial().query("id == 'P5' and visit == 'post'").assign(id="")
    comparison = compare(pd.concat([trial(), between, nameless]).sort_values("time", kind="stable"))
    assert effect_in(comparison) == pytest.approx(effect_in(tidy()))
    assert "No id in 64 rows" in notes_of(comparison)
    assert "for want of a visit, some rows of 12 subjects" in notes_of(comparison)
    assert comparison.left_out == ()


def test_two_sites_that_both_number_their_people_from_1_have_them_all():
    number = trial().id.str[1:].astype(int)
    comparison = compare(trial().assign(id=number % 6 + 1, site=number // 6))
    assert comparison.to_pandas("visits").person.nunique() == PEOPLE
    assert effect_in(comparison) == pytest.approx(effect_in(tidy()))


def test_a_number_that_differs_between_anyones_visits_is_never_taken_from_another_visit():
    listed = trial()[["id", "visit"]].drop_duplicates().reset_index(drop=True)
    listed["hba1c"], listed["age"], listed["sex"] = 7 + listed.index / 10, 50, "F"
    listed.loc[0, ["hba1c", "age", "sex"]] = None
    first = compare(trial(), subjects=listed).to_pandas("visits").iloc[0]
    assert (first.visit, np.isnan(first.hba1c), first.age, first.sex) == ("pre", True, 50, "F")


def test_dates_in_the_column_of_visits_get_one_note_and_no_change():
    comparison = compare(trial().assign(visit=trial().time.dt.date))
    assert [note[:22] for note in comparison.notes if "visit" in note] == ["Hardly any two people "]
    assert comparison.to_pandas("change").empty
    assert comparison.summarize() == tidy().summarize()


def exports_and_list(folder):
    """One export for each person, with both visits in it, and a list that cuts it."""
    rows = trial().groupby(["id", "group", "visit"], sort=False).time.agg(["min", "max"])
    listed = rows.apply(lambda times: times.dt.date).set_axis(["from", "to"], axis=1).reset_index()
    for own_id, own in trial().groupby("id"):
        write(folder, {f"{own_id}.csv": own.iloc[:, -2:].to_csv(index=False).encode()})
    return listed.assign(file=listed.id + ".csv")


def test_from_and_to_cut_one_export_into_visits(tmp_path):
    exports_and_list(tmp_path).to_csv(tmp_path / "randomisation.csv", index=False)
    comparison = compare(tmp_path)
    assert effect_in(comparison) == pytest.approx(effect_in(tidy()))
    assert set(comparison.to_pandas("design").days_available) == {1.3}
    assert "the days given for its visit" in comparison.methods


def test_from_and_to_also_cut_the_people_of_a_table(tmp_path):
    listed = exports_and_list(tmp_path).drop(columns="file")
    comparison = compare(trial().drop(columns=["group", "visit"]), subjects=listed)
    assert effect_in(comparison) == pytest.approx(effect_in(tidy()))


def test_the_default_window_says_what_it_leaves_out_and_all_days_takes_it():
    times = pd.date_range(START, periods=20 * 96, freq="15min")
    glucose = np.where(np.arange(len(times)) < 6 * 96, 15.0, 5.0)
    table = pd.DataFrame({"id": "P1", "group": "placebo", "time": times, "mmol/L": glucose})
    default, whole = compare(table), compare(table, all_days=True)
    assert "leaves out days of 1 recording: P1 (6 of 20 days)" in notes_of(default)
    assert [one.to_pandas("visits").mean_mmol_l[0] for one in (default, whole)] == pytest.approx(
        [5, 8]
    )
    assert "leaves out" not in notes_of(whole)


def test_min_days_counts_a_short_visit_out_and_the_methods_say_so():
    table = trial().drop(trial().query("id == 'P1' and visit == 'post'").index[:14])
    comparison = compare(table, min_days=0.6)
    assert comparison.design.counts["drug", "post"] == 5
    assert "under 0.6 days of readings, 1 recording: P1 at “post”" in notes_of(comparison)
    assert "at least 0.6 days" in comparison.methods
    with pytest.raises(GlucopiError, match="0 or more"):
        compare(table, min_days=-1)


def test_a_kind_of_patient_adds_their_own_range_and_the_list_goes_before_the_option():
    assert "in_target_percent" not in set(tidy().to_pandas("change").measure)
    listed = pd.DataFrame({"id": ["P0"], "patient": ["diabetes"]})
    visits = compare(trial(), subjects=listed, patient="pregnancy").to_pandas("visits")
    assert visits.patient.value_counts().to_dict() == {"pregnancy": 22, "diabetes": 2}
    assert (visits.above_target_percent > visits.above_range_percent).any()


def test_a_crossover_is_not_analysed_but_its_rows_are_in_the_table_of_visits():
    table = trial().copy()
    later = table.visit == "post"
    table.loc[later, "group"] = table.group[later].map({"drug": "placebo", "placebo": "drug"})
    comparison = compare(table)
    assert comparison.to_pandas("change").empty
    assert "Analyse a crossover from the table visits" in notes_of(comparison)
    assert comparison.to_pandas("visits").counted.tolist() == [True, False] * PEOPLE


@pytest.mark.parametrize("seed", range(4))
def test_no_order_of_rows_or_files_no_case_and_no_splitting_changes_a_result(tmp_path, seed):
    chance = random.Random(seed)
    table = trial().copy()
    for column in ("id", "group", "visit"):
        table[column] = [chance.choice([str.upper, str.lower])(cell) for cell in table[column]]
    cuts = sorted(chance.sample(range(8, len(table) - 8, 8), seed))
    pieces = [table.iloc[a:b] for a, b in zip([0, *cuts], [*cuts, len(table)], strict=True)]
    chance.shuffle(pieces)
    comparison = compare(
        as_files(tmp_path, [one.sample(frac=1, random_state=seed) for one in pieces])
    )
    for name in ("change", "groups", "visits"):
        got, expected = (
            one.to_pandas(name).drop(columns="file", errors="ignore")
            for one in (comparison, tidy())
        )
        pd.testing.assert_frame_equal(got, expected)


def test_an_analysis_of_covariance_of_the_visits_in_statsmodels_equals_ours():
    table = trial(("pre", "mid", "post")).query("not (id == 'P4' and visit == 'mid')")
    comparison = compare(pd.concat([table, table.assign(id="X" + table.id, group="other")]))
    visits, change = comparison.to_pandas("visits"), comparison.to_pandas("change")
    for measure in ("mean_mmol_l", "in_range_percent", "cv_percent", "gri"):
        wide = visits.pivot(
            index=["person", "group"], columns="visit", values=measure
        ).reset_index()
        for visit in ("mid", "post"):
            model = smf.ols(f"{visit} ~ pre + C(group, Treatment('placebo'))", wide).fit()
            term = "C(group, Treatment('placebo'))[T.drug]"
            ours = change.query(
                f"measure == '{measure}' and visit == '{visit}' and group == 'drug'"
            )
            theirs = [model.params[term], *model.conf_int().loc[term], model.pvalues[term]]
            columns = ["effect", "effect_low", "effect_high", "p_value"]
            assert ours[columns].iloc[0].tolist() == pytest.approx(theirs)


def at_two_sites(first, second):
    table = trial()
    number = table.id.str[1:].astype(int)
    return table.assign(id=number % 6, site=np.where(number < 6, first, second))


@pytest.mark.parametrize("unlabelled", ["NA", ""])
def test_a_site_that_reads_as_blank_keeps_its_own_people(unlabelled):
    assert effect_in(compare(at_two_sites(unlabelled, "EU"))) == pytest.approx(effect_in(tidy()))


def test_a_site_that_is_given_at_one_visit_holds_for_the_others():
    table = trial().assign(site=np.where(trial().visit == "pre", "Leeds", ""))
    assert effect_in(compare(table)) == effect_in(tidy())


def test_people_who_may_be_blended_under_one_id_are_named():
    table = at_two_sites(1, 2).rename(columns={"site": "clinic"})
    assert "a gap of days or a second series in 12 recordings" in notes_of(compare(table))
    assert "a gap of days" not in notes_of(tidy())


def test_rows_that_are_joined_across_tables_are_named(tmp_path):
    notes = notes_of(compare(as_files(tmp_path, [trial()[:100], trial()[100:]])))
    assert "several tables were joined, in 1 recording: P0 at “post”" in notes


def test_whole_numbers_match_when_one_table_writes_them_with_a_point(tmp_path):
    table = trial().assign(id=trial().id.str[1:].astype(int), group=(trial().group == "drug") + 0)
    later = table.query("visit == 'post'").astype({"id": float, "group": float})
    study = as_files(tmp_path, [table.query("visit == 'pre'"), later])
    change = glucopi.compare(study, control=0).to_pandas("change")
    assert change.query("measure == 'mean_mmol_l'").effect.max() == effect_in(tidy())


def test_groups_are_still_read_when_most_ids_are_blank():
    table = trial().assign(id=trial().id.where(trial().id.str[1:].astype(int) < 5))
    comparison = compare(table)
    assert effect_in(comparison) == pytest.approx(EFFECT, abs=0.15)
    assert "No id in 896 rows" in notes_of(comparison)


def test_a_name_in_the_list_is_hidden_also_where_it_has_no_readings():
    names = {f"P{n}": f"{letter}ann Smith" for n, letter in enumerate("ABCDEFGHIJKL")}
    table = trial().replace({"id": names})
    listed = table[["id", "visit"]].drop_duplicates()
    listed.loc[len(table)] = ["Zed Smith", "pre"]
    comparison = compare(table[64:], subjects=listed)
    design = comparison.to_pandas("design")
    assert set(design.query("role == 'missing'").subject) == {"person 1", "person 13"}
    assert "smith" not in (design.to_csv() + notes_of(comparison)).lower()


def test_a_list_goes_by_its_ids_and_not_by_its_names_or_row_numbers():
    listed = trial()[["id", "visit"]].drop_duplicates().rename(columns={"id": "participant"})
    listed.insert(0, "id", range(len(listed)))
    listed.insert(0, "Patient", "SMITH")
    visits = compare(trial(), subjects=listed.assign(age=50)).to_pandas("visits")
    assert visits.age.tolist() == [50] * 2 * PEOPLE
    assert "smith" not in visits.to_csv().lower()


def test_a_second_column_of_people_that_counts_fewer_is_named():
    table = trial().assign(subject=trial().id, id=trial().id + trial().visit)
    assert "does not use 1 column: subject" in notes_of(compare(table))


def test_a_stray_list_beside_a_table_does_not_overrule_its_groups(tmp_path):
    trial().to_csv(tmp_path / "trial.csv", index=False)
    (tmp_path / "last year.csv").write_text("id,arm\nP0,drug\nP1,placebo\n")
    assert effect_in(compare(tmp_path / "trial.csv")) == effect_in(tidy())


def test_a_visit_that_lacks_its_days_is_counted_out_with_the_reason():
    days = trial().groupby(["id", "group", "visit"]).time.agg(["min", "max"]).reset_index()
    listed = days.assign(**{"from": days.pop("min").dt.date, "to": days.pop("max").dt.date})
    listed.loc[0, ["from", "to"]] = None
    design = compare(trial().drop(columns="visit"), subjects=listed).to_pandas("design")
    assert len(design) == 2 * PEOPLE
    assert design.query("role == 'missing'").reason.str.contains("no from and to").tolist() == [
        True
    ]


def test_a_baseline_that_few_people_have_is_pointed_out():
    early = trial()[:64].assign(visit="unscheduled", time=trial().time[:64] - pd.Timedelta(days=9))
    notes = notes_of(compare(pd.concat([trial(), early])))
    assert "The baseline has only 1 of the 12 people" in notes
