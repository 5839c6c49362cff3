<?xml version="1.0" encoding="UTF-8"?>
<{{ root }} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">
{% for number in numbers %}<{{ entry }}><loc>{{ base }}{{ number }}</loc></{{ entry }}>
{% endfor %}</{{ root }}>
