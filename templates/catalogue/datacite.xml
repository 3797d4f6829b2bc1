<?xml version="1.0" encoding="UTF-8"?>{% load l10n %}{% localize off %}
<resource xmlns="http://datacite.org/schema/kernel-4" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://datacite.org/schema/kernel-4 https://schema.datacite.org/meta/kernel-4/metadata.xsd">
  <identifier identifierType="{{ it.doi|yesno:'DOI,URL' }}">{{ it.doi|default:it.url }}</identifier>
  <creators>
    {% for each in it.creators %}
    <creator>
      <creatorName nameType="{{ each.is_person|yesno:'Personal,Organizational' }}">{{ each.name }}</creatorName>
      {% if each.family_and_given %}
      <givenName>{{ each.family_and_given.1 }}</givenName>
      <familyName>{{ each.family_and_given.0 }}</familyName>
      {% endif %}
      {% if each.orcid %}<nameIdentifier nameIdentifierScheme="ORCID" schemeURI="https://orcid.org">{{ each.orcid_url }}</nameIdentifier>{% endif %}
      {% if each.affiliation %}<affiliation>{{ each.affiliation }}</affiliation>{% endif %}
    </creator>
    {% empty %}
    {# DataCite's own code for a value that is not available #}
    <creator><creatorName>(:unav)</creatorName></creator>
    {% endfor %}
  </creators>
  <titles>
    <title xml:lang="{{ it.language }}">{{ it.cited_title }}</title>
    {% if it.cited_title != it.title %}<title xml:lang="{{ it.language }}" titleType="AlternativeTitle">{{ it.title }}</title>{% endif %}
  </titles>
  <publisher{% if publisher.ror %} publisherIdentifier="{{ publisher.ror }}" publisherIdentifierScheme="ROR" schemeURI="https://ror.org"{% endif %}>{{ it.publisher_name }}</publisher>
  <publicationYear>{{ it.issued.year }}</publicationYear>
  <resourceType resourceTypeGeneral="Dataset">{{ it.is_synthetic|yesno:"Synthetic geophysical survey,Geophysical survey" }}</resourceType>
  <subjects>
    {% for each in it.subjects %}
    <subject>{{ each }}</subject>
    {% endfor %}
  </subjects>
  {% if it.client or it.contractor %}
  <contributors>
    {% if it.client %}<contributor contributorType="Sponsor"><contributorName>{{ it.client }}</contributorName></contributor>{% endif %}
    {% if it.contractor %}<contributor contributorType="DataCollector"><contributorName>{{ it.contractor }}</contributorName></contributor>{% endif %}
  </contributors>
  {% endif %}
  <dates>
    <date dateType="Issued">{{ it.issued|date:"Y-m-d" }}</date>
    {% if it.version > 1 %}<date dateType="Updated">{{ it.revised|date:"Y-m-d" }}</date>{% endif %}
    {% if it.period %}<date dateType="Collected">{{ it.period }}</date>{% endif %}
  </dates>
  <language>{{ it.language }}</language>
  <alternateIdentifiers>
    <alternateIdentifier alternateIdentifierType="IDTR">{{ it.idtr }}</alternateIdentifier>
  </alternateIdentifiers>
  <relatedIdentifiers>
    {% for each in it.documents %}
    <relatedIdentifier relatedIdentifierType="URL" relationType="IsDocumentedBy">{{ each.url }}</relatedIdentifier>
    {% endfor %}
    {% for each in it.links %}
    <relatedIdentifier relatedIdentifierType="URL" relationType="References">{{ each.url }}</relatedIdentifier>
    {% endfor %}
  </relatedIdentifiers>
  <sizes><size>{{ record_count }} record{{ record_count|pluralize }}</size></sizes>
  <formats>
    {% for each in media_types %}
    <format>{{ each }}</format>
    {% endfor %}
  </formats>
  <version>{{ it.version }}</version>
  {% if it.licence %}
  <rightsList><rights rightsURI="{{ it.licence.uri }}" rightsIdentifier="{{ it.licence.spdx }}" rightsIdentifierScheme="SPDX" schemeURI="https://spdx.org/licenses/">{{ it.licence.name }}</rights></rightsList>
  {% elif it.licence_text %}
  <rightsList><rights>{{ it.licence_text }}</rights></rightsList>
  {% endif %}
  <descriptions>
    <description xml:lang="{{ it.language }}" descriptionType="{{ it.abstract|yesno:'Abstract,Other' }}">{{ it.account }}</description>
    {% if it.lineage %}<description xml:lang="{{ it.language }}" descriptionType="Methods">{{ it.lineage }}</description>{% endif %}
  </descriptions>
  <geoLocations>
    <geoLocation>
      <geoLocationBox>{% with box=it.box.wrapped %}
        <westBoundLongitude>{{ box.west|stringformat:".5f" }}</westBoundLongitude>
        <eastBoundLongitude>{{ box.east|stringformat:".5f" }}</eastBoundLongitude>
        <southBoundLatitude>{{ box.south|stringformat:".5f" }}</southBoundLatitude>
        <northBoundLatitude>{{ box.north|stringformat:".5f" }}</northBoundLatitude>
      {% endwith %}</geoLocationBox>
    </geoLocation>
  </geoLocations>
</resource>{% endlocalize %}
