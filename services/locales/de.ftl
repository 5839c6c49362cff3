### German. Model-translated from en.ftl, and not checked by a native speaker.

## The language itself

language-name = Deutsch
digit-group-separator = .
comma = {", "}
question-mark = ?

## Every page

skip = Zum Inhalt springen
ways-to-search = Suchmöglichkeiten
advanced = Erweitert
browse = Register
new-titles = Neue Titel
command = Befehle
lists = Listen
account = Konto
library-links = Links der Bibliothek
by-carrel = Katalog von Carrel
course-reserves = Semesterapparate
suggest-a-book = Buch vorschlagen
staff = Personal
search-the-catalogue = Im Katalog suchen
search-placeholder = Titel, Person, Thema
search = Suchen
pages = Seiten
previous = Zurück
next = Weiter
go = Los
more = Mehr
none = Keine vorhanden.
table = Tabelle
titles = { $count } Titel
records = { $count ->
    [one] { $count } Datensatz
   *[other] { $count } Datensätze
    }
start-again = Neu beginnen
not-found = Das wurde nicht gefunden.
refused = Das war nicht möglich: { $reason }

## Home, advanced search, browsing and new titles

catalogue = Katalog
welcome = Was suchen Sie?
welcome-count = Durchsuchen Sie { $count } Titel. Ein halber Titel und ein Nachname genügen.
catalogue-empty = Der Katalog ist leer. Titel erscheinen hier, sobald sie geladen sind.
everything = Alles
lately-added = Zuletzt hinzugefügt
more-new-titles = Weitere neue Titel, nach Thema
advanced-search = Erweiterte Suche
advanced-explained = Füllen Sie beliebige Felder aus. Wörter werden genau gesucht: "Anführungszeichen" für eine Wortfolge, * für jede Endung.
any = Alle
browse-names = Namen
browse-subjects = Themen
browse-titles = Titel
browse-shelf = Regal
start-at = Beginnen bei
names-placeholder = Nachname, Vorname
shelf-placeholder = QA76, 599.7 oder A 13.2:
nothing-filed = Ab hier gibt es keine Einträge.
see = siehe
new-explained = Die jüngsten Zugänge im Katalog, nach Thema.
new-on-subject = Die jüngsten Zugänge zu { $subject }, nach Thema.
only-on = Nur zu
a-subject = Ein Thema
show = Anzeigen
other-subjects = Andere Themen

## Results

results-title = Treffer
results = { $count } Treffer
in-works = { $count ->
    [one] in { $count } Werk
   *[other] in { $count } Werken
    }
editions = { $count ->
    [one] { $count } Ausgabe
   *[other] { $count } Ausgaben
    }
nothing-found = Nichts gefunden
nothing-has-all = Nichts enthält alle diese Wörter
sort-by = Sortieren nach
sort = Sortieren
sort-relevance = Relevanz
sort-date = Jahr, absteigend
sort-oldest = Jahr, aufsteigend
sort-title = Titel
sort-author = Person
sort-call-number = Signatur
sort-newest = Neu im Bestand
refine = Eingrenzen
results-for = Dies sind die Treffer für
search-instead = Stattdessen suchen nach
did-you-mean = Meinten Sie
too-many-words = Nur die ersten 64 Wörter wurden gesucht.
including-under = Einschließlich der Titel unter
catalogues-form = der Form, die der Katalog verwendet.
remove-limit = Filter entfernen
more-about = Mehr zu
take-a-limit-off = Entfernen Sie einen Filter.
may-be-below = Der Titel steht vielleicht unten, womöglich in einer anderen Ausgabe.
no-such-number = Kein Datensatz hat diese Nummer; versuchen Sie den Titel.
not-held = Die Bibliothek besitzt es anscheinend nicht.
suggest-purchase = Zum Kauf vorschlagen
watch-for-it = Bei Eingang benachrichtigen
or-look-through = Oder blättern Sie in:
partial-matches = Titel mit einigen Ihrer Wörter
lacks = Es fehlt:
page-of = Seite { $count } von { $total }
print-or-download = Als Literaturliste drucken oder herunterladen
combine-or-exclude = Kombinieren oder ausschließen
decade = { $year }er
year-from = Von
year-to = Bis
year-from-long = Ab dem Jahr
year-to-long = Bis zum Jahr
from-year = Ab { $year }
until-year = Bis { $year }
limit = Filtern
editions-of-one-work = Ausgaben eines Werks
back-to-results = Zurück zu den Treffern
commonest-first = Häufigste zuerst
a-to-z = A bis Z
look-for = Suchen nach
no-such-value = Die Treffer haben keinen solchen Wert.
exclude = Ausschließen
show-any-ticked = Titel mit einem der markierten Werte zeigen

## Where a title is

no-title = {"[Ohne Titel]"}
on-the-shelf = Im Regal
on-the-shelf-not-for-loan = Im Regal, nicht ausleihbar
some-on-the-shelf = { $count } von { $total } im Regal
no-longer-held = Nicht mehr im Bestand
other-locations = { $count ->
    [one] und { $count } weiterer Standort
   *[other] und { $count } weitere Standorte
    }
item-on-loan = ausgeliehen
item-held-for-a-patron = bereitgelegt
item-not-available = nicht verfügbar
item-missing = vermisst
item-lost = verloren
item-withdrawn = ausgesondert
item-due = fällig am { $day }
item-not-for-loan = nicht ausleihbar
where-to-find = Standort
not-on-shelf-yet = Es steht noch nicht im Regal.
more-to-come = Weitere Exemplare folgen.
held = Bestand
held-at = Bestand: { $place }
shelved-with = Aufgestellt mit
no-longer-has-copy = Die Bibliothek hat kein Exemplar mehr.
lists-no-copy = Es ist kein Exemplar verzeichnet. Bitte fragen Sie in der Bibliothek.
on-short-loan-for = In Kurzausleihe für

## A record

result-of = { $count } von { $total }
all-editions = Alle { $count } Ausgaben dieses Werks
in-the-series = In der Reihe
series-count = Die Bibliothek hat { $count } Titel dieser Reihe.
sort-and-refine = Sortieren und eingrenzen
more-like-this = Ähnliche Titel
nearby = Daneben im Regal
walk-the-shelf = Am Regal entlanggehen
cite = Zitieren
check-citations = Sie stammen aus dem Katalogeintrag. Prüfen Sie sie am Titelblatt.
marc-view = MARC-Ansicht
back-to-record = Zurück zum Titel
download = { $format } herunterladen
marc-left-out = Lokale und interne Felder sind weggelassen.
bibliography = Literaturliste
only-the-first-titles = Nur die ersten Treffer
citation-style = Zitierstil
with-call-numbers = Mit Signaturen
spreadsheet = Tabelle

## Subjects and names

explore-subjects = Themen erkunden
explore-explained = Wählen Sie einen Begriff auf einer Ebene. Die anderen vier zeigen dann, was dazu passt.
explore-words = Mit den Wörtern
explore-these = Ihre Themen erkunden
see-titles = { $count ->
    [one] { $count } Titel ansehen
   *[other] Alle { $count } Titel ansehen
    }
broader = Oberbegriffe
narrower = Unterbegriffe
see-also = Siehe auch
subdivisions = Untergliederungen
associated-topics = Zugehörige Themen
associated-names = Zugehörige Namen
related-headings = Verwandte Einträge
variants = Andere Formen:
works-by = Werke
works-about = Literatur zum Thema

## Lists

your-lists = Ihre Listen
lists-explained = Markieren Sie Titel in einer Trefferliste, um sie zu merken.
first-list-name = Meine Liste
add-ticked = Markierte Titel merken
add-to-list = Auf eine Liste setzen
add = Hinzufügen
new-list = Neue Liste
or-new-list = Oder eine neue Liste
start-list = Anlegen
this-list = Diese Liste
list-empty = Diese Liste ist leer.
list-name = Name der Liste
rename = Umbenennen
remove-ticked = Markierte Titel entfernen
print-or-cite = Drucken oder zitieren
back-to-list = Zurück zur Liste
go-back = Zurück zur vorigen Seite
share = Per Link teilen
shared = Geteilt
not-shared = Diese Liste ist privat.
shared-explained = Wer diesen Link hat, kann die Liste lesen:
shared-by-a-reader = Jemand hat diese Liste angelegt und geteilt.
stop-sharing = Nicht mehr teilen
your-email = Ihre E-Mail-Adresse
mail-list = An mich senden
list-in-browser = Ohne Konto ist eine Liste an diesen Browser gebunden und bleibt nach der letzten Änderung 180 Tage erhalten.
only-this-browser = In diesem Browser
sign-in-to-keep = Anmelden und Listen im Konto behalten
keep-in-account = In meinem Konto behalten
delete-list = Diese Liste löschen
delete-for-good = Endgültig löschen
list-done-added = Zu dieser Liste hinzugefügt.
list-done-changed = Die Liste ist gespeichert.
list-done-mailed = Die Liste ist auf dem Weg zu Ihnen.
list-done-confirm = Wir haben Ihnen einen Link geschickt. Die Liste folgt, sobald Sie damit Ihre Adresse bestätigt haben.
list-mail-subject = Ihre Liste: { $name }
confirm-address = Bestätigen Sie Ihre Adresse
confirm-address-text = Wir senden Ihnen dann Ihre Liste und jede weitere, die Sie anfordern.
confirm-address-request =
    Jemand hat uns gebeten, eine Titelliste an diese Adresse zu senden.
    Falls Sie das waren, bestätigen Sie es bitte innerhalb eines Tages:
address-confirmed = Ihre Adresse ist bestätigt
address-confirmed-text = Die Liste ist auf dem Weg zu Ihnen.

## Following

follow-search = Dieser Suche folgen
follow-author = Diesem Namen folgen
follow-subject = Diesem Thema folgen
follow-series = Dieser Reihe folgen
preview-and-options = Vorschau und Optionen
tell-me = Über neue Treffer informieren
watched-as-typed = Wir achten auf diese Wörter so, wie Sie sie eingegeben haben.
how-often = Wie oft
daily = Täglich
weekly = Wöchentlich
make-daily = Auf täglich stellen
make-weekly = Auf wöchentlich stellen
for-how-long = Wie lange
every-match = Jeden neuen Treffer, bis ich aufhöre
only-the-first = { $count ->
    [one] Nur den ersten: Ich warte auf einen Titel, höchstens { $count } Tag
   *[other] Nur den ersten: Ich warte auf einen Titel, höchstens { $count } Tage
    }
email = E-Mail
tell-me-by-email = Per E-Mail informieren
feed-instead = Lieber einen Feed
confirmation-explained = Wir bitten Sie zuerst, die Adresse zu bestätigen, und nutzen sie für nichts anderes. Jede Nachricht enthält einen Link zum Abbestellen.
no-confirmation-needed = Die Adresse Ihres Kontos muss nicht bestätigt werden. Jede Nachricht enthält einen Link zum Abbestellen.
sign-in-to-skip = Anmelden und mit einem Klick folgen
preview = Was zuletzt gesendet worden wäre
preview-explained = Die jüngsten Treffer der letzten { $count } Tage.
preview-empty = In den letzten { $count } Tagen ist nichts Passendes eingegangen.
now-following = Sie folgen jetzt: { $search }
check-your-mail = Sehen Sie in Ihr Postfach
check-your-mail-text = Wir haben Ihnen einen Link geschickt. Die Benachrichtigungen beginnen, sobald Sie damit Ihre Adresse bestätigt haben.
confirm = Bestätigen
confirm-search = Bestätigen Sie Ihre Suche
confirm-search-text = Wir informieren Sie über neue Titel zu: { $search }
confirm-search-request =
    Jemand hat uns gebeten, diese Adresse über neue Titel zu einer Suche zu informieren.
    Falls Sie das waren, bestätigen Sie es bitte innerhalb von { $count } Tagen:
confirm-search-otherwise = Andernfalls tun Sie nichts; Sie erhalten dann keine Benachrichtigungen.
stop-all = Alle Benachrichtigungen beenden
stop-all-text = Das löscht Ihre Suchen, und wir vergessen Ihre Adresse.
stop-them = Beenden
stopped = Beendet
stopped-text = Sie erhalten keine Benachrichtigungen mehr.
your-searches = Ihre Suchen
searches-bookmark = Setzen Sie ein Lesezeichen und behalten Sie die Adresse für sich: Wer sie kennt, kann diese Suchen lesen und löschen.
search-number = Suche { $number }
standing-unconfirmed = wartet auf die Bestätigung der Adresse
standing-followed = verfolgt seit { $day }
standing-waiting = wartet bis { $day }
standing-found = gefunden am { $day }
standing-out-of-date = abgelaufen seit { $day }
reported-so-far = bisher { $count } Titel
remove = Entfernen
feed = Feed
feed-explained = Geben Sie diese Adresse einem Feedreader:
feed-title = Neue Treffer: { $name }
all-matched = Alle gefundenen Titel zum Drucken
matched-records = Gefundene Titel
nothing-matched = Bisher gibt es keine Treffer.
new-matches = { $count ->
    [one] { $count } neuer Treffer
   *[other] { $count } neue Treffer
    }
not-found-in-time = Nicht rechtzeitig gefunden
digest-heading = { $news } (Suche { $number })
digest-new-titles = { $count ->
    [one] { $count } neuer Titel zu Ihren Suchen
   *[other] { $count } neue Titel zu Ihren Suchen
    }
digest-searches-ended = Einige Ihrer Suchen sind beendet
digest-more-searches = { $count } weitere Ihrer Suchen haben Neues
digest-all = Alle { $count }
digest-ended = Diese Suche ist nun beendet.
digest-ended-in-vain = Diese Suche ist nun beendet. Sie können sie gern erneut speichern.
digest-out-of-date = Diese Suche ist abgelaufen. Das Buch kann neu katalogisiert werden.
digest-own-page = Ihre Suchen und ihr Feed
digest-stop = Alle diese Nachrichten abbestellen

## The command page. The commands themselves are English.

command-search = Befehlssuche
searching-only = Es wird nur in { $file } gesucht.
result-stack = Ergebnisstapel
enter = Ausführen
keep-request = Diese Anfrage speichern
record-of = Datensatz { $count } von { $total }
previous-record = Voriger Datensatz
next-record = Nächster Datensatz
see-all-with-facets = Alle mit Facetten ansehen
the-commands = Die Befehle
command-taken-back = Das ergab keine Treffer und wurde zurückgenommen.
command-at-bottom = Dies ist das Ergebnis von FIND; davor gibt es keines.
command-shown-whole = Hier wird ein Datensatz ganz gezeigt. +B und -B wechseln den Datensatz.
command-scratch = Entfernen Sie eine Suche auf der Seite Ihrer Suchen. Deren Adresse wurde beim Speichern gezeigt und steht unter jeder Benachrichtigung.

## Reserves and suggestions

reserves-search = Kurs, Lehrkraft oder Titel
taught-by = Gehalten von { $name }.
reserve-terms = { $count ->
    [one] Sie werden bis { $day } jeweils für { $count } Tag verliehen.
   *[other] Sie werden bis { $day } jeweils für { $count } Tage verliehen.
    }
no-such-course = Kein laufender Kurs hat eine solche Liste.
suggestion-explained = Sagen Sie uns, was die Bibliothek haben sollte. Nur das Personal sieht, von wem der Vorschlag stammt.
suggestion-isbn = ISBN, falls bekannt
year = Jahr
suggestion-why = Wozu es gebraucht wird
your-name = Ihr Name
your-department = Ihre Abteilung
suggestion-email = E-Mail, um vom Eingang zu erfahren
suggest-it = Vorschlagen
suggestion-thanks = Danke. Es steht unter Ihren Vorschlägen.
in-the-catalogue = Im Katalog
in-process = In Bearbeitung
where = Wo
wanted-all-the-same = Es wird trotzdem gewünscht
your-request = Ihr Vorschlag
now = Stand
request-since = Seit
request-state = Schritt
request-bookmark = Setzen Sie ein Lesezeichen, um den Fortgang zu sehen. Wer die Adresse kennt, kann die Seite lesen.

## A patron's account

your-account = Ihr Konto
card-number = Ausweisnummer
password = Passwort
sign-in = Anmelden
sign-out = Abmelden
no-password = Noch kein Passwort, oder vergessen?
mail-me-a-link = Link zusenden
link-sent = Falls die Bibliothek zu diesem Ausweis eine E-Mail-Adresse hat, wurde ein Link dorthin gesendet. Kommt keiner, fragen Sie an der Theke.
choose-a-password = Passwort wählen
password-length = Mindestens 8 Zeichen
set-password = Festlegen
account-of = Konto von { $name }
card-good = Ihr Ausweis gilt bis { $day }.
card-expired = Ihr Ausweis galt bis { $day }.
loans = Ausleihen: { $count }
due = Fällig
overdue-so-far = Überfällig; bisher { $amount }
recalled = Zurückgefordert
renewals = { $count ->
    [one] { $count } Verlängerung
   *[other] { $count } Verlängerungen
    }
renew = Verlängern
lent-until = „{ $title }“ ist am { $day } fällig.
holds = Vormerkungen
state = Stand
hold-in-queue = Platz { $number } in der Warteschlange
hold-ready-until = Abholbereit bis { $day }
cancel = Stornieren
place-a-hold = Vormerken
place-the-hold = Jetzt vormerken
hold-explained = Sobald Sie an der Reihe sind, liegt ein Exemplar im Abholregal, und Ihr Konto zeigt es an.
volume = Band
hold-placed = Die Vormerkung auf „{ $title }“ hat Platz { $number }.
hold-cancelled = Ihre Vormerkung auf „{ $title }“ ist storniert.
owed = Offen: { $amount }
fine-for = Für
fine-charged = Berechnet
fine-open = Offen
requests = Vorschläge
no-requests = Sie haben kein Buch vorgeschlagen.
standing-searches = Verfolgte Suchen
standing-search = Suche
titles-reported = Gemeldete Titel
no-standing-searches = Hier stehen die Suchen, denen Sie mit Ihrer E-Mail-Adresse folgen.
history = Was Sie ausgeliehen haben
borrowed = Ausgeliehen
history-empty = Noch nichts.
history-not-kept = Die Bibliothek vergisst jede Ausleihe, sobald sie zurückgegeben und eine Gebühr beglichen ist.
history-forget = Alles vergessen
history-keep = Verlauf für mich führen
history-kept = Was Sie ab jetzt zurückgeben, wird für Sie vermerkt.
history-forgotten = Was Sie zurückgegeben haben, ist vergessen.
borrow-a-book = Ein Buch ausleihen
borrowing-as = Ausleihe für { $name }
borrow = Ausleihen
scan-barcode = Scannen Sie den Strichcode des Buchs
finish-and-sign-out = Beenden und abmelden

## Mail about loans and holds

mail-greeting = Guten Tag { $name },
mail-not-asked = Falls Sie das nicht angefordert haben, tun Sie nichts.
password-link = Wählen Sie Ihr Passwort
password-link-text = Wählen Sie innerhalb einer Stunde ein Passwort für Ihr Bibliothekskonto:
hold-ready = Ihre Vormerkung ist abholbereit
hold-ready-text = Dies liegt bis { $day } im Abholregal für Sie bereit:
hold-ended = Ihre Vormerkung ist beendet
hold-expired-text = Dies wurde nicht rechtzeitig abgeholt; Ihre Vormerkung ist beendet:
hold-hopeless-text = Die Bibliothek hat hiervon kein Exemplar mehr; Ihre Vormerkung ist beendet:
recall = Bitte geben Sie ein Buch zurück
recall-text = Die Bibliothek braucht dies bis { $day } zurück. Es kann nicht verlängert werden.
overdue = Überfällig in der Bibliothek
due-soon = Bald fällig in der Bibliothek
return-or-renew = Bitte zurückgeben oder verlängern:
overdue-line = war am { $day } fällig; die Gebühr beträgt bisher { $amount }
due-soon-line = ist am { $day } fällig

## Labels. The id is "label-" and the English label's words, in small letters with hyphens between them.
## A library can add its own.

label-availability = Verfügbarkeit
label-type = Medienart
label-language = Sprache
label-author = Autor
label-topic = Thema
label-place = Ort
label-who-or-what-is-studied = Wer oder was untersucht wird
label-studied = Untersucht
label-aspect = Aspekt
label-form-or-approach = Form oder Ansatz
label-location = Standort
label-subject = Schlagwort
label-title = Titel
label-publisher = Verlag
label-date = Datum
label-shelf = Regal
label-uniform-title = Werktitel
label-other-title = Weiterer Titel
label-edition = Ausgabe
label-published = Erschienen
label-in = In
label-description = Beschreibung
label-series = Reihe
label-summary = Zusammenfassung
label-contents = Inhalt
label-note = Anmerkung
label-access = Zugang
label-terms-of-use = Nutzungsbedingungen
label-copyright = Urheberrecht
label-provenance = Provenienz
label-form = Form
label-keywords = Stichwörter
label-also-by = Beteiligte
label-related-title = Verwandter Titel
label-other-script = Andere Schrift
label-call-number = Signatur
label-isbn = ISBN
label-issn = ISSN
label-card-number = LC-Kontrollnummer
label-continues = Fortsetzung von
label-continues-in-part = Teilweise Fortsetzung von
label-supersedes = Ersetzt
label-supersedes-in-part = Ersetzt teilweise
label-formed-by-the-union-of = Vereinigung von
label-absorbed = Darin aufgegangen
label-absorbed-in-part = Darin teilweise aufgegangen
label-separated-from = Abgespalten von
label-continued-by = Fortgesetzt durch
label-continued-in-part-by = Teilweise fortgesetzt durch
label-superseded-by = Ersetzt durch
label-superseded-in-part-by = Teilweise ersetzt durch
label-absorbed-by = Aufgegangen in
label-absorbed-in-part-by = Teilweise aufgegangen in
label-split-into = Aufgespalten in
label-merged-with = Vereinigt mit
label-merged-to-form = Vereinigt zu
label-changed-back-to = Wieder umbenannt in
label-read-online = Online lesen
label-related-resource = Verwandte Ressource
label-book = Buch
label-serial = Zeitschrift
label-article = Aufsatz
label-map = Karte
label-score = Noten
label-audio = Tonaufnahme
label-video = Video
label-image = Bild
label-software = Software
label-manuscript = Handschrift
label-archive = Archivgut
label-object = Objekt
label-thesis = Hochschulschrift
label-report = Bericht
label-reprint = Sonderdruck
label-conference = Konferenzschrift
label-online = Online
label-microform = Mikroform
label-in-the-library = In der Bibliothek
label-all-copies-out = Alle Exemplare ausgeliehen
label-requested = Vorgeschlagen
label-on-order = Bestellt
label-being-catalogued = Wird katalogisiert
label-overdue = Verspätung
label-lost = Verlust
label-charge = Gebühr
label-all-new-titles = Alle neuen Titel
label-editions-of-record = Ausgaben von Datensatz
label-or = oder
label-not = nicht
label-from = ab
label-until = bis
label-to = bis

## The languages of records, by their MARC codes. Others are named in English, unless a library adds them.

language-eng = Englisch
language-spa = Spanisch
language-fre = Französisch
language-ger = Deutsch
language-ara = Arabisch
language-ita = Italienisch
language-por = Portugiesisch
language-dut = Niederländisch
language-lat = Latein
language-rus = Russisch
language-pol = Polnisch
language-swe = Schwedisch
language-chi = Chinesisch
language-jpn = Japanisch
language-kor = Koreanisch
language-vie = Vietnamesisch
language-hin = Hindi
language-urd = Urdu
language-per = Persisch
language-tur = Türkisch
language-heb = Hebräisch

## Refusals. The id is "error-" and the English words, as with labels.
## Others are shown in English, within "refused".

error-there-is-no-such-page = Diese Seite gibt es nicht.
error-there-is-no-such-record = Diesen Datensatz gibt es nicht.
error-there-is-no-such-list = Diese Liste gibt es nicht.
error-tick-some-titles-first = Markieren Sie zuerst Titel.
error-a-list-needs-a-name-of-up-to-100-characters = Eine Liste braucht einen Namen mit höchstens 100 Zeichen.
error-a-list-may-have-1-000-titles-at-most = Eine Liste kann höchstens 1.000 Titel haben.
error-one-person-may-have-50-lists-delete-one-first = Eine Person kann 50 Listen haben; löschen Sie zuerst eine.
error-this-address-has-had-enough-mail-about-lists-today = Diese Adresse hat heute genug Nachrichten zu Listen erhalten.
error-too-many-lists-have-been-mailed-from-here-try-again-in-an-hour = Von hier wurden zu viele Listen gesendet; versuchen Sie es in einer Stunde wieder.
error-too-many-searches-have-been-left-from-here-try-again-in-an-hour = Von hier wurden zu viele Suchen gespeichert; versuchen Sie es in einer Stunde wieder.
error-that-is-not-an-e-mail-address-give-one-like-reader-example-org = Das ist keine E-Mail-Adresse; geben Sie eine wie reader@example.org an.
error-this-link-has-been-used-or-is-too-old-ask-for-another = Dieser Link wurde benutzt oder ist zu alt; fordern Sie einen neuen an.
error-the-card-or-the-password-is-wrong = Ausweis oder Passwort ist falsch.
error-books-are-lent-at-the-desk-here = Bücher werden hier an der Theke ausgeliehen.
error-only-the-first-10-000-hits-can-be-paged-through-narrow-the-search = Nur die ersten 10.000 Treffer lassen sich durchblättern; grenzen Sie die Suche ein.
error-the-search-took-too-long-and-was-stopped-try-a-narrower-one-or-try-again-in-a-while = Die Suche hat zu lange gedauert und wurde abgebrochen; grenzen Sie sie ein oder versuchen Sie es später.
