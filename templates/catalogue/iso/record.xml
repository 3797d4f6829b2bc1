<?xml version="1.0" encoding="UTF-8"?>{% load l10n %}{% localize off %}
<gmd:MD_Metadata xmlns:gmd="http://www.isotc211.org/2005/gmd" xmlns:gco="http://www.isotc211.org/2005/gco" xmlns:gmx="http://www.isotc211.org/2005/gmx" xmlns:srv="http://www.isotc211.org/2005/srv" xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://www.isotc211.org/2005/gmd http://schemas.opengis.net/csw/2.0.2/profiles/apiso/1.0.1/apiso.xsd">
  <gmd:fileIdentifier><gco:CharacterString>{{ uuid }}</gco:CharacterString></gmd:fileIdentifier>
  <gmd:language><gmd:LanguageCode codeList="http://www.loc.gov/standards/iso639-2/" codeListValue="{{ language }}">{{ language }}</gmd:LanguageCode></gmd:language>
  <gmd:characterSet><gmd:MD_CharacterSetCode codeList="{{ codes }}#MD_CharacterSetCode" codeListValue="utf8">utf8</gmd:MD_CharacterSetCode></gmd:characterSet>
  <gmd:hierarchyLevel><gmd:MD_ScopeCode codeList="{{ codes }}#MD_ScopeCode" codeListValue="{{ level }}">{{ level }}</gmd:MD_ScopeCode></gmd:hierarchyLevel>
  {% if level != "dataset" %}<gmd:hierarchyLevelName><gco:CharacterString>{{ level }}</gco:CharacterString></gmd:hierarchyLevelName>{% endif %}
  {% if it.parties.publisher or it.parties.contact %}
  <gmd:contact>{% include "catalogue/iso/party.xml" with organisation=it.parties.publisher.name contact=it.parties.contact role="pointOfContact" %}</gmd:contact>
  {% else %}
  <gmd:contact gco:nilReason="missing"/>
  {% endif %}
  {% if modified %}<gmd:dateStamp><gco:DateTime>{{ modified|date:"Y-m-d\TH:i:s\Z" }}</gco:DateTime></gmd:dateStamp>{% else %}<gmd:dateStamp gco:nilReason="unknown"/>{% endif %}
  <gmd:metadataStandardName><gco:CharacterString>ISO 19115</gco:CharacterString></gmd:metadataStandardName>
  <gmd:metadataStandardVersion><gco:CharacterString>2003/Cor.1:2006</gco:CharacterString></gmd:metadataStandardVersion>
  {% for epsg in epsgs %}
  <gmd:referenceSystemInfo><gmd:MD_ReferenceSystem><gmd:referenceSystemIdentifier><gmd:RS_Identifier>
    <gmd:code><gmx:Anchor xlink:href="http://www.opengis.net/def/crs/EPSG/0/{{ epsg }}">EPSG:{{ epsg }}</gmx:Anchor></gmd:code>
  </gmd:RS_Identifier></gmd:referenceSystemIdentifier></gmd:MD_ReferenceSystem></gmd:referenceSystemInfo>
  {% endfor %}
  <gmd:identificationInfo>{% block identification %}{% endblock %}</gmd:identificationInfo>
  <gmd:distributionInfo><gmd:MD_Distribution>
    {% for name, version in formats %}
    <gmd:distributionFormat><gmd:MD_Format>
      <gmd:name><gco:CharacterString>{{ name }}</gco:CharacterString></gmd:name>
      {% if version %}<gmd:version><gco:CharacterString>{{ version }}</gco:CharacterString></gmd:version>{% else %}<gmd:version gco:nilReason="inapplicable"/>{% endif %}
    </gmd:MD_Format></gmd:distributionFormat>
    {% endfor %}
    <gmd:transferOptions><gmd:MD_DigitalTransferOptions>
      {% for each in resources %}
      <gmd:onLine><gmd:CI_OnlineResource>
        <gmd:linkage><gmd:URL>{{ each.url }}</gmd:URL></gmd:linkage>
        <gmd:protocol><gco:CharacterString>{{ each.protocol }}</gco:CharacterString></gmd:protocol>
        <gmd:name><gco:CharacterString>{{ each.name }}</gco:CharacterString></gmd:name>
        <gmd:function><gmd:CI_OnLineFunctionCode codeList="{{ codes }}#CI_OnLineFunctionCode" codeListValue="{{ each.function }}">{{ each.function }}</gmd:CI_OnLineFunctionCode></gmd:function>
      </gmd:CI_OnlineResource></gmd:onLine>
      {% endfor %}
    </gmd:MD_DigitalTransferOptions></gmd:transferOptions>
  </gmd:MD_Distribution></gmd:distributionInfo>
  <gmd:dataQualityInfo><gmd:DQ_DataQuality>
    <gmd:scope><gmd:DQ_Scope>
      <gmd:level><gmd:MD_ScopeCode codeList="{{ codes }}#MD_ScopeCode" codeListValue="{{ level }}">{{ level }}</gmd:MD_ScopeCode></gmd:level>
      {% if level == "service" %}<gmd:levelDescription><gmd:MD_ScopeDescription><gmd:other><gco:CharacterString>service</gco:CharacterString></gmd:other></gmd:MD_ScopeDescription></gmd:levelDescription>{% endif %}
    </gmd:DQ_Scope></gmd:scope>
    <gmd:report><gmd:DQ_DomainConsistency><gmd:result><gmd:DQ_ConformanceResult>
      <gmd:specification><gmd:CI_Citation>
        <gmd:title><gmx:Anchor xlink:href="{{ regulation.uri }}">{{ regulation_title }}</gmx:Anchor></gmd:title>
        {% include "catalogue/iso/date.xml" with day=regulation.published|date:"Y-m-d" kind="publication" %}
      </gmd:CI_Citation></gmd:specification>
      <gmd:explanation><gco:CharacterString>{{ explanation }}</gco:CharacterString></gmd:explanation>
      {% if passes is None %}<gmd:pass gco:nilReason="unknown"/>{% else %}<gmd:pass><gco:Boolean>{{ passes|yesno:"true,false" }}</gco:Boolean></gmd:pass>{% endif %}
    </gmd:DQ_ConformanceResult></gmd:result></gmd:DQ_DomainConsistency></gmd:report>
    {% block lineage %}{% endblock %}
  </gmd:DQ_DataQuality></gmd:dataQualityInfo>
</gmd:MD_Metadata>{% endlocalize %}
