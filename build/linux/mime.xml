<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-farecho">
    <comment>FarEcho project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="farecho"/>
    <glob pattern="*.farecho"/>
  </mime-type>
</mime-info>
