from tests.support import CMC_NN, CMC_VN, POLUS, refused, rk


def test_a_retracted_change_is_read_as_never_made_and_stays_in_the_history(clerk):
    clerk.connect(CMC_VN)
    raised = clerk.change("changeRk", "2020-03-01", rk=rk(500))
    retraction = clerk.retract(raised)
    assert clerk.terms("2020-03-01", "rk { kw }") == {"rk": {"kw": 400}}
    history = "history { edges { node { type retractedBy } } }"
    assert [edge["node"] for edge in clerk.point(history)["history"]["edges"]] == [
        {"type": "PointConnected", "retractedBy": None},
        {"type": "RkChanged", "retractedBy": retraction},
        {"type": "Retracted", "retractedBy": None},
    ]
    assert clerk.point(history, position=raised)["history"]["edges"][1]["node"]["retractedBy"] is None


def test_an_event_is_retracted_once_and_can_be_brought_back(clerk):
    connected = clerk.connect(POLUS)
    retraction = clerk.retract(connected)
    assert clerk.point("id") is None
    with refused("CONFLICT", f"by event {retraction}"):
        clerk.retract(connected)
    clerk.retract(retraction)
    assert clerk.point("id") == {"id": "P"}


def test_usage_is_not_brought_back_across_its_replacement(clerk):
    clerk.connect(POLUS)
    retraction = clerk.retract(clerk.use("2020", 1000))
    replacement = clerk.use("2020-01..2020-06", 500)
    with refused("CONFLICT", f"clashes with event {replacement}"):
        clerk.retract(retraction)


def test_a_connection_is_not_brought_back_beside_one_in_another_network(clerk):
    retraction = clerk.retract(clerk.connect(POLUS))
    clerk.connect(CMC_NN)
    with refused("CONFLICT"):
        clerk.retract(retraction)


def test_retracting_an_amendment_restores_the_amended_prices(clerk):
    clerk.connect(POLUS)
    clerk.use("2020", 1000)
    clerk.retract(
        clerk.ask('{ decision(number: "0088/2020/E") { event { position } } }')["decision"]["event"]["position"]
    )
    assert clerk.charges("2020")["DISTRIBUTION"] == "61.53"
    assert clerk.ask('{ decision(number: "0088/2020/E") { number } }') == {"decision": None}
