{% extends "catalogue/iso/record.xml" %}

{% block identification %}<gmd:MD_DataIdentification id="resource">
    <gmd:citation><gmd:CI_Citation>
      <gmd:title><gco:CharacterString>{{ it.title }}</gco:CharacterString></gmd:title>
      {% if it.report_title %}<gmd:alternateTitle><gco:CharacterString>{{ it.report_title }}</gco:CharacterString></gmd:alternateTitle>{% endif %}
      {% include "catalogue/iso/date.xml" with day=it.issued|date:"Y-m-d" kind="publication" %}
      {% if is_revised %}{% include "catalogue/iso/date.xml" with day=it.revised|date:"Y-m-d" kind="revision" %}{% endif %}
      {% if it.version %}<gmd:edition><gco:CharacterString>{{ it.version }}</gco:CharacterString></gmd:edition>{% endif %}
      <gmd:identifier><gmd:MD_Identifier><gmd:code><gmx:Anchor xlink:href="{{ it.url }}">{{ it.url }}</gmx:Anchor></gmd:code></gmd:MD_Identifier></gmd:identifier>
      {% if it.doi %}<gmd:identifier><gmd:MD_Identifier><gmd:code><gmx:Anchor xlink:href="{{ it.doi_url }}">{{ it.doi_url }}</gmx:Anchor></gmd:code></gmd:MD_Identifier></gmd:identifier>{% endif %}
      {% for each in it.creators %}
      <gmd:citedResponsibleParty>{% if each.is_person %}{% include "catalogue/iso/party.xml" with person=each organisation=each.affiliation role="author" %}{% else %}{% include "catalogue/iso/party.xml" with organisation=each.name role="author" %}{% endif %}</gmd:citedResponsibleParty>
      {% endfor %}
      {% if it.contractor %}<gmd:citedResponsibleParty>{% include "catalogue/iso/party.xml" with organisation=it.contractor role="originator" %}</gmd:citedResponsibleParty>{% endif %}
      {% if it.contact %}<gmd:citedResponsibleParty>{% include "catalogue/iso/party.xml" with instructions=it.contact role="pointOfContact" %}</gmd:citedResponsibleParty>{% endif %}
    </gmd:CI_Citation></gmd:citation>
    <gmd:abstract><gco:CharacterString>{{ it.account }}</gco:CharacterString></gmd:abstract>
    {% if it.parties.publisher %}<gmd:pointOfContact>{% include "catalogue/iso/party.xml" with organisation=it.parties.publisher.name contact=it.parties.contact role="publisher" %}</gmd:pointOfContact>{% endif %}
    <gmd:descriptiveKeywords><gmd:MD_Keywords>
      {% for each in it.subjects %}
      <gmd:keyword><gco:CharacterString>{{ each }}</gco:CharacterString></gmd:keyword>
      {% endfor %}
    </gmd:MD_Keywords></gmd:descriptiveKeywords>
    {% include "catalogue/iso/terms.xml" %}
    {% for each in representations %}
    <gmd:spatialRepresentationType><gmd:MD_SpatialRepresentationTypeCode codeList="{{ codes }}#MD_SpatialRepresentationTypeCode" codeListValue="{{ each }}">{{ each }}</gmd:MD_SpatialRepresentationTypeCode></gmd:spatialRepresentationType>
    {% endfor %}
    {% if it.line_spacing_m %}<gmd:spatialResolution><gmd:MD_Resolution><gmd:distance><gco:Distance uom="m">{{ it.line_spacing_m|stringformat:".10g" }}</gco:Distance></gmd:distance></gmd:MD_Resolution></gmd:spatialResolution>{% endif %}
    <gmd:language><gmd:LanguageCode codeList="http://www.loc.gov/standards/iso639-2/" codeListValue="{{ language }}">{{ language }}</gmd:LanguageCode></gmd:language>
    <gmd:characterSet><gmd:MD_CharacterSetCode codeList="{{ codes }}#MD_CharacterSetCode" codeListValue="utf8">utf8</gmd:MD_CharacterSetCode></gmd:characterSet>
    <gmd:topicCategory><gmd:MD_TopicCategoryCode>geoscientificInformation</gmd:MD_TopicCategoryCode></gmd:topicCategory>
    <gmd:extent><gmd:EX_Extent>
      {% include "catalogue/iso/box.xml" %}
      {% if it.period %}
      <gmd:temporalElement><gmd:EX_TemporalExtent><gmd:extent><gml:TimePeriod gml:id="work">
        {% if it.start %}<gml:beginPosition>{{ it.start }}</gml:beginPosition>{% else %}<gml:beginPosition indeterminatePosition="unknown"/>{% endif %}
        {% if it.end %}<gml:endPosition>{{ it.end }}</gml:endPosition>{% else %}<gml:endPosition indeterminatePosition="unknown"/>{% endif %}
      </gml:TimePeriod></gmd:extent></gmd:EX_TemporalExtent></gmd:temporalElement>
      {% endif %}
    </gmd:EX_Extent></gmd:extent>
  </gmd:MD_DataIdentification>{% endblock %}

{% block lineage %}<gmd:lineage><gmd:LI_Lineage>
      {% if it.lineage %}<gmd:statement><gco:CharacterString>{{ it.lineage }}</gco:CharacterString></gmd:statement>{% else %}<gmd:statement gco:nilReason="missing"/>{% endif %}
    </gmd:LI_Lineage></gmd:lineage>{% endblock %}
