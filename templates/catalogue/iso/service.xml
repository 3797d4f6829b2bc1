{% extends "catalogue/iso/record.xml" %}

{% block identification %}<srv:SV_ServiceIdentification>
    <gmd:citation><gmd:CI_Citation>
      <gmd:title><gco:CharacterString>{{ it.service.title }}</gco:CharacterString></gmd:title>
      {% if issued %}{% include "catalogue/iso/date.xml" with day=issued|date:"Y-m-d" kind="publication" %}{% else %}<gmd:date gco:nilReason="unknown"/>{% endif %}
    </gmd:CI_Citation></gmd:citation>
    <gmd:abstract><gco:CharacterString>{{ it.service.abstract }}</gco:CharacterString></gmd:abstract>
    {% if it.parties.publisher %}<gmd:pointOfContact>{% include "catalogue/iso/party.xml" with organisation=it.parties.publisher.name contact=it.parties.contact role="publisher" %}</gmd:pointOfContact>{% endif %}
    <gmd:descriptiveKeywords><gmd:MD_Keywords>
      <gmd:keyword><gmx:Anchor xlink:href="{{ inspire }}/metadata-codelist/SpatialDataServiceCategory/{{ it.service.category }}">{{ it.service.category }}</gmx:Anchor></gmd:keyword>
      <gmd:thesaurusName><gmd:CI_Citation>
        <gmd:title><gmx:Anchor xlink:href="http://data.europa.eu/eli/reg/2008/1205">Commission Regulation (EC) No 1205/2008, Part D 4, Classification of Spatial Data Services</gmx:Anchor></gmd:title>
        {% include "catalogue/iso/date.xml" with day="2008-12-03" kind="publication" %}
      </gmd:CI_Citation></gmd:thesaurusName>
    </gmd:MD_Keywords></gmd:descriptiveKeywords>
    {% include "catalogue/iso/terms.xml" %}
    <srv:serviceType><gco:LocalName codeSpace="{{ inspire }}/metadata-codelist/SpatialDataServiceType">{{ it.service.kind }}</gco:LocalName></srv:serviceType>
    {% if box %}<srv:extent><gmd:EX_Extent>{% include "catalogue/iso/box.xml" %}</gmd:EX_Extent></srv:extent>{% endif %}
    <srv:couplingType><srv:SV_CouplingType codeList="{{ codes }}#SV_CouplingType" codeListValue="tight">tight</srv:SV_CouplingType></srv:couplingType>
    <srv:containsOperations><srv:SV_OperationMetadata>
      <srv:operationName><gco:CharacterString>{{ it.service.operation }}</gco:CharacterString></srv:operationName>
      <srv:DCP><srv:DCPList codeList="{{ codes }}#DCPList" codeListValue="WebServices">WebServices</srv:DCPList></srv:DCP>
      <srv:connectPoint><gmd:CI_OnlineResource><gmd:linkage><gmd:URL>{{ it.url }}</gmd:URL></gmd:linkage></gmd:CI_OnlineResource></srv:connectPoint>
    </srv:SV_OperationMetadata></srv:containsOperations>
    {% for series, record in served %}
    <srv:operatesOn uuidref="{{ series.uuid }}" xlink:href="{{ record }}#resource"/>
    {% endfor %}
  </srv:SV_ServiceIdentification>{% endblock %}
