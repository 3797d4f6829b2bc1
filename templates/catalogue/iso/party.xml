<gmd:CI_ResponsibleParty>
        {% if person.orcid %}<gmd:individualName><gmx:Anchor xlink:href="{{ person.orcid_url }}">{{ person.name }}</gmx:Anchor></gmd:individualName>{% elif person %}<gmd:individualName><gco:CharacterString>{{ person.name }}</gco:CharacterString></gmd:individualName>{% endif %}
        {% if organisation %}<gmd:organisationName><gco:CharacterString>{{ organisation }}</gco:CharacterString></gmd:organisationName>{% endif %}
        {% if contact or instructions %}
        <gmd:contactInfo><gmd:CI_Contact>
          {% if contact.phone %}<gmd:phone><gmd:CI_Telephone><gmd:voice><gco:CharacterString>{{ contact.phone }}</gco:CharacterString></gmd:voice></gmd:CI_Telephone></gmd:phone>{% endif %}
          {% if contact %}<gmd:address><gmd:CI_Address><gmd:electronicMailAddress><gco:CharacterString>{{ contact.email }}</gco:CharacterString></gmd:electronicMailAddress></gmd:CI_Address></gmd:address>{% endif %}
          {% if instructions %}<gmd:contactInstructions><gco:CharacterString>{{ instructions }}</gco:CharacterString></gmd:contactInstructions>{% endif %}
        </gmd:CI_Contact></gmd:contactInfo>
        {% endif %}
        <gmd:role><gmd:CI_RoleCode codeList="{{ codes }}#CI_RoleCode" codeListValue="{{ role }}">{{ role }}</gmd:CI_RoleCode></gmd:role>
      </gmd:CI_ResponsibleParty>
