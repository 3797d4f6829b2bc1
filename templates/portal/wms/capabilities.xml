<?xml version="1.0" encoding="UTF-8"?>
{% if is_old %}<WMT_MS_Capabilities version="{{ version }}" xmlns:xlink="http://www.w3.org/1999/xlink">{% else %}<WMS_Capabilities version="{{ version }}"
  xmlns="http://www.opengis.net/wms"
  xmlns:sld="http://www.opengis.net/sld"
  xmlns:xlink="http://www.w3.org/1999/xlink"
  xmlns:inspire_vs="http://inspire.ec.europa.eu/schemas/inspire_vs/1.0"
  xmlns:inspire_common="http://inspire.ec.europa.eu/schemas/common/1.0"
  xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://www.opengis.net/wms http://schemas.opengis.net/wms/1.3.0/capabilities_1_3_0.xsd http://www.opengis.net/sld http://schemas.opengis.net/sld/1.1.0/sld_capabilities.xsd http://inspire.ec.europa.eu/schemas/inspire_vs/1.0 https://inspire.ec.europa.eu/schemas/inspire_vs/1.0/inspire_vs.xsd">{% endif %}
  <Service>
    <Name>{{ is_old|yesno:"OGC:WMS,WMS" }}</Name>
    <Title>{{ site.name }}: {{ subject }}</Title>
    <Abstract>{{ abstract }}</Abstract>
    <KeywordList>
      <Keyword>{{ subject }}</Keyword>
      <Keyword{% if not is_old %} vocabulary="ISO"{% endif %}>infoMapAccessService</Keyword>
    </KeywordList>
    <OnlineResource xlink:type="simple" xlink:href="{{ root }}/"/>{% if site.publisher or site.contact %}
    <ContactInformation>
      <ContactPersonPrimary>
        <ContactPerson>{{ site.contact.name }}</ContactPerson>
        <ContactOrganization>{{ site.publisher.name }}</ContactOrganization>
      </ContactPersonPrimary>
      <ContactPosition>pointOfContact</ContactPosition>{% if site.contact.phone %}
      <ContactVoiceTelephone>{{ site.contact.phone }}</ContactVoiceTelephone>{% endif %}{% if site.contact %}
      <ContactElectronicMailAddress>{{ site.contact.email }}</ContactElectronicMailAddress>{% endif %}
    </ContactInformation>{% endif %}
    <Fees>{{ fees }}</Fees>
    <AccessConstraints>none</AccessConstraints>{% if not is_old %}
    <LayerLimit>{{ layers|length }}</LayerLimit>
    <MaxWidth>{{ most_side_px }}</MaxWidth>
    <MaxHeight>{{ most_side_px }}</MaxHeight>{% endif %}
  </Service>
  <Capability>
    <Request>{% for name, formats in operations.items %}
      <{{ name }}>{% for format in formats %}
        <Format>{{ format }}</Format>{% endfor %}
        <DCPType><HTTP><Get><OnlineResource xlink:type="simple" xlink:href="{{ address }}"/></Get></HTTP></DCPType>
      </{{ name }}>{% endfor %}
    </Request>
    <Exception><Format>{{ is_old|yesno:"application/vnd.ogc.se_xml,XML" }}</Format></Exception>{% if not is_old %}
    <inspire_vs:ExtendedCapabilities>
      <inspire_common:MetadataUrl>
        <inspire_common:URL>{{ root }}{% url 'service-metadata' 'wms' %}</inspire_common:URL>
        <inspire_common:MediaType>application/vnd.iso.19139+xml</inspire_common:MediaType>
      </inspire_common:MetadataUrl>
      <inspire_common:SupportedLanguages>
        <inspire_common:DefaultLanguage><inspire_common:Language>{{ languages.default }}</inspire_common:Language></inspire_common:DefaultLanguage>{% for code in languages.all %}
        <inspire_common:SupportedLanguage><inspire_common:Language>{{ code }}</inspire_common:Language></inspire_common:SupportedLanguage>{% endfor %}
      </inspire_common:SupportedLanguages>
      <inspire_common:ResponseLanguage><inspire_common:Language>{{ language }}</inspire_common:Language></inspire_common:ResponseLanguage>
    </inspire_vs:ExtendedCapabilities>{% endif %}
    <Layer>
      <Title>{{ site.name }}</Title>{% for name in systems %}
      {% if is_old %}<SRS>{{ name }}</SRS>{% else %}<CRS>{{ name }}</CRS>{% endif %}{% endfor %}
      {% include "portal/wms/place.xml" with place=whole %}
      <AuthorityURL name="portal"><OnlineResource xlink:type="simple" xlink:href="{{ root }}/"/></AuthorityURL>{% for each in layers %}
      <Layer queryable="1" opaque="0">
        <Name>{{ each.layer.name }}</Name>
        <Title>{{ each.layer.title }}</Title>
        <Abstract>{{ each.layer.abstract }}</Abstract>
        <KeywordList><Keyword>{{ each.layer.title }}</Keyword></KeywordList>
        {% include "portal/wms/place.xml" with place=each.place %}{% if each.depth_m and not is_old %}
        <Dimension name="depth" units="m" default="{{ each.depth_m }}">0/{{ deepest_m }}/0</Dimension>{% endif %}{% if each.has_record %}
        <Identifier authority="portal">{{ root }}/ogc/collections/{{ each.layer.name }}</Identifier>
        <MetadataURL type="{{ is_old|yesno:'TC211,ISO19115:2003' }}">
          <Format>text/xml</Format>
          <OnlineResource xlink:type="simple" xlink:href="{{ root }}{% url 'theme-metadata' each.layer.name %}"/>
        </MetadataURL>{% endif %}{% for name, title, legend in each.styles %}
        <Style>
          <Name>{{ name }}</Name>
          <Title>{{ title }}</Title>
          <LegendURL>
            <Format>image/png</Format>
            <OnlineResource xlink:type="simple" xlink:href="{{ legend }}"/>
          </LegendURL>
        </Style>{% endfor %}
      </Layer>{% endfor %}
    </Layer>
  </Capability>
{% if is_old %}</WMT_MS_Capabilities>{% else %}</WMS_Capabilities>{% endif %}
