<?xml version="1.0" encoding="UTF-8"?>
<wfs:FeatureCollection xmlns:wfs="http://www.opengis.net/wfs" xmlns:gml="http://www.opengis.net/gml" xmlns:sigeof="{{ root }}{% url 'wms' %}">
  <gml:boundedBy><gml:null>unknown</gml:null></gml:boundedBy>{% for member in members %}{% with feature=member.feature %}
  <gml:featureMember>
    <sigeof:{{ feature.layer.name }} fid="{{ member.id }}">
      <gml:boundedBy><gml:Box srsName="EPSG:4326"><gml:coordinates>{{ member.box }}</gml:coordinates></gml:Box></gml:boundedBy>
      <sigeof:geometry><gml:{{ feature.geometry.geom_type }} srsName="EPSG:4326"><gml:coordinates>{{ member.coordinates }}</gml:coordinates></gml:{{ feature.geometry.geom_type }}></sigeof:geometry>{% for name, text, unit in member.values %}
      <sigeof:{{ name }}{% if unit %} uom="{{ unit }}"{% endif %}>{{ text }}</sigeof:{{ name }}>{% endfor %}
      <sigeof:url>{{ root }}{{ feature.path }}</sigeof:url>{% if feature.notes %}
      <sigeof:notes>{{ feature.notes|join:" " }}</sigeof:notes>{% endif %}
    </sigeof:{{ feature.layer.name }}>
  </gml:featureMember>{% endwith %}{% endfor %}
</wfs:FeatureCollection>
