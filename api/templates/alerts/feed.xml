<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom">
<id>{{ name }}</id>
<title>{{ frame.with("feed-title", "name", frame.library_name) }}</title>
<author><name>{{ frame.library_name }}</name></author>
<updated>{{ updated }}</updated>
<link rel="self" href="{{ page }}/feed"/>
<link href="{{ page }}"/>
{% for section in sections %}<entry>
<id>{{ name }}:{{ section.notice.id }}</id>
<title>{{ section.notice.headline_in(frame) }}: {{ section.notice.search.description(frame) }}</title>
<updated>{{ Clock::moment(*section.notice.made_at) }}</updated>
<link href="{{ page }}/matches?notice={{ section.notice.id }}"/>
<content type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml">
{% if section.notice.ids.is_empty() %}<p>{{ frame.text("digest-ended") }}</p>{% else %}<ol>
{% for hit in section.hits %}<li>{% if hit.file == "copy" %}{{ hit.title }} (copy #{{ hit.id }}){% else %}<a href="{{ site }}/record/{{ hit.id }}">{{ hit.title }}</a>{% endif %}{% if let Some(author) = hit.author %} / {{ author }}{% endif %}{% if let Some(date) = hit.date %} ({{ date }}){% endif %}</li>
{% endfor %}</ol>{% endif %}
{% if section.notice.ids.len() > RECORDS_IN_ENTRY %}<p><a href="{{ page }}/matches?notice={{ section.notice.id }}">{{ frame.counted("digest-all", section.notice.ids.len()) }}</a></p>{% endif %}
</div></content>
</entry>
{% endfor %}</feed>
