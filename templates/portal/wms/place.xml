{% if is_old %}<LatLonBoundingBox minx="{{ place.extent.0 }}" miny="{{ place.extent.1 }}" maxx="{{ place.extent.2 }}" maxy="{{ place.extent.3 }}"/>{% else %}<EX_GeographicBoundingBox>
          <westBoundLongitude>{{ place.extent.0 }}</westBoundLongitude>
          <eastBoundLongitude>{{ place.extent.2 }}</eastBoundLongitude>
          <southBoundLatitude>{{ place.extent.1 }}</southBoundLatitude>
          <northBoundLatitude>{{ place.extent.3 }}</northBoundLatitude>
        </EX_GeographicBoundingBox>{% endif %}{% for name, box in place.boxes %}
        <BoundingBox {{ is_old|yesno:"SRS,CRS" }}="{{ name }}" minx="{{ box.0 }}" miny="{{ box.1 }}" maxx="{{ box.2 }}" maxy="{{ box.3 }}"/>{% endfor %}
