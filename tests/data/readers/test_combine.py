RELEASES = "tag_code,released\n060101,1000\n"
RECOVERIES = "tag_code,age,observed\n60101,3,7\n060199,3,2\n"


def test_recoveries_join_their_releases_in_any_order(read, account):
    frame = read(RECOVERIES, RELEASES).tables["recoveries"]
    assert frame[["tag_code", "observed", "released"]].to_numpy().tolist() == [["060101", 7, 1000]]
    assert account(RELEASES, RECOVERIES) == {"used": 2, "left out: tag code has no release": 1}


def test_recoveries_alone_ask_for_releases(refusal):
    assert "how many tagged fish were released" in refusal(RECOVERIES).cause


def test_overlapping_files_count_each_row_once(table):
    assert table(RELEASES, RELEASES + "060102,500\n").released.tolist() == [1000, 500]


def test_files_that_contradict_each_other(refusal):
    cause = refusal(RELEASES, "tag_code,released\n060101,900\n").cause
    assert cause.startswith('2.csv, row 2, column "released": 900 contradicts 1000')
