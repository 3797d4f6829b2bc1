{# INSPIRE's theme, and its two constraints: on access, and on use #}
    <gmd:descriptiveKeywords><gmd:MD_Keywords>
      <gmd:keyword><gmx:Anchor xlink:href="{{ inspire }}/theme/ge">{{ words.geology }}</gmx:Anchor></gmd:keyword>
      <gmd:thesaurusName><gmd:CI_Citation>
        <gmd:title><gmx:Anchor xlink:href="http://www.eionet.europa.eu/gemet/inspire_themes">GEMET - INSPIRE themes, version 1.0</gmx:Anchor></gmd:title>
        {% include "catalogue/iso/date.xml" with day="2008-06-01" kind="publication" %}
      </gmd:CI_Citation></gmd:thesaurusName>
    </gmd:MD_Keywords></gmd:descriptiveKeywords>
    <gmd:resourceConstraints><gmd:MD_LegalConstraints>
      <gmd:accessConstraints><gmd:MD_RestrictionCode codeList="{{ codes }}#MD_RestrictionCode" codeListValue="otherRestrictions">otherRestrictions</gmd:MD_RestrictionCode></gmd:accessConstraints>
      <gmd:otherConstraints><gmx:Anchor xlink:href="{{ inspire }}/metadata-codelist/LimitationsOnPublicAccess/noLimitations">{{ words.no_limitations }}</gmx:Anchor></gmd:otherConstraints>
    </gmd:MD_LegalConstraints></gmd:resourceConstraints>
    <gmd:resourceConstraints><gmd:MD_LegalConstraints>
      <gmd:useConstraints><gmd:MD_RestrictionCode codeList="{{ codes }}#MD_RestrictionCode" codeListValue="otherRestrictions">otherRestrictions</gmd:MD_RestrictionCode></gmd:useConstraints>
      {% if licence %}
      <gmd:otherConstraints><gmx:Anchor xlink:href="{{ licence.uri }}">{{ licence.name }} ({{ licence.label }})</gmx:Anchor></gmd:otherConstraints>
      {% elif conditions %}
      <gmd:otherConstraints><gco:CharacterString>{{ conditions }}</gco:CharacterString></gmd:otherConstraints>
      {% else %}
      <gmd:otherConstraints><gmx:Anchor xlink:href="{{ inspire }}/metadata-codelist/ConditionsApplyingToAccessAndUse/conditionsUnknown">{{ words.conditions_unknown }}</gmx:Anchor></gmd:otherConstraints>
      {% endif %}
    </gmd:MD_LegalConstraints></gmd:resourceConstraints>
