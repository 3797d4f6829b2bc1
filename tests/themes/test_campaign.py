from themes.models import Campaign


def test_a_campaign_without_a_name_gives_its_number_once():
    unnamed, named = Campaign(idtr=7, name="IDTR 7"), Campaign(idtr=7, name="Ebro")
    assert (unnamed.label, unnamed.citation) == ("IDTR 7", "IDTR 7. SIGEOF.")
    assert (named.label, named.citation) == ("Ebro (IDTR 7)", "Ebro. IDTR 7. SIGEOF.")
