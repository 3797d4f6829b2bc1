<?xml version="1.0" encoding="UTF-8"?>
<ServiceExceptionReport version="{{ version }}"{% if not is_old %} xmlns="http://www.opengis.net/ogc"{% endif %}>
  <ServiceException{% if error.code %} code="{{ error.code }}"{% endif %}{% if error.locator and not is_old %} locator="{{ error.locator }}"{% endif %}>{{ error }}</ServiceException>
</ServiceExceptionReport>
