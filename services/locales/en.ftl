### What patrons read. See docs/guide/languages.md.

## The language itself

language-name = English
digit-group-separator = ,
comma = {", "}
question-mark = ?

## Every page

skip = Skip to the content
ways-to-search = Ways to search
advanced = Advanced
browse = Browse
new-titles = New titles
command = Command
lists = Lists
account = Account
library-links = The library's links
by-carrel = Catalogue by Carrel
course-reserves = Course reserves
suggest-a-book = Suggest a book
staff = Staff
search-the-catalogue = Search the catalogue
search-placeholder = Title, author, subject
search = Search
pages = Pages
previous = Previous
next = Next
go = Go
more = More
none = There are none.
table = Table
titles = { $count ->
    [one] { $count } title
   *[other] { $count } titles
    }
records = { $count ->
    [one] { $count } record
   *[other] { $count } records
    }
start-again = Start again
not-found = This could not be found.
refused = That could not be done: { $reason }

## Home, advanced search, browsing and new titles

catalogue = Catalogue
welcome = What are you looking for?
welcome-count = { $count ->
    [one] Search { $count } title. Half a title and a surname will do.
   *[other] Search { $count } titles. Half a title and a surname will do.
    }
catalogue-empty = The catalogue is empty. Records appear here as soon as they are loaded.
everything = Everything
lately-added = Lately added
more-new-titles = More new titles, by subject
advanced-search = Advanced search
advanced-explained = Fill in any of these. Words are matched exactly: use "quotes" for a phrase, and * for any ending.
any = Any
browse-names = Names
browse-subjects = Subjects
browse-titles = Titles
browse-shelf = Shelf
start-at = Start at
names-placeholder = Surname, forename
shelf-placeholder = QA76, 599.7 or A 13.2:
nothing-filed = Nothing is filed from here on.
see = see
new-explained = The latest additions to the catalogue, by subject.
new-on-subject = The latest additions to the catalogue on { $subject }, by subject.
only-on = Only on
a-subject = A subject
show = Show
other-subjects = Other subjects

## Results

results-title = Results
results = { $count ->
    [one] { $count } result
   *[other] { $count } results
    }
in-works = { $count ->
    [one] in { $count } work
   *[other] in { $count } works
    }
editions = { $count ->
    [one] { $count } edition
   *[other] { $count } editions
    }
nothing-found = Nothing found
nothing-has-all = Nothing has all these words
sort-by = Sort by
sort = Sort
sort-relevance = Relevance
sort-date = Date, latest first
sort-oldest = Date, earliest first
sort-title = Title
sort-author = Author
sort-call-number = Call number
sort-newest = Newest in the library
refine = Refine
results-for = These are the results for
search-instead = Search instead for
did-you-mean = Did you mean
too-many-words = Only the first 64 words were searched for.
including-under = Including books under
catalogues-form = the form that the catalogue uses.
remove-limit = Remove the limit
more-about = More about
take-a-limit-off = Take a limit off.
may-be-below = The title may be among those below, perhaps in another edition.
no-such-number = No record has this number, so try the title.
not-held = The library does not seem to have it.
suggest-purchase = Suggest that it be bought
watch-for-it = Watch for it
or-look-through = Or look through:
partial-matches = Titles with some of your words
lacks = Lacks:
page-of = Page { $count } of { $total }
print-or-download = Print or download these as a bibliography
combine-or-exclude = Combine or exclude
decade = { $year }s
year-from = From
year-to = To
year-from-long = From the year
year-to-long = To the year
from-year = From { $year }
until-year = Until { $year }
limit = Limit
editions-of-one-work = Editions of one work
back-to-results = Back to the results
commonest-first = Commonest first
a-to-z = A to Z
look-for = Look for
no-such-value = The results have no such value.
exclude = Exclude
show-any-ticked = Show titles with any that are ticked

## Where a title is

no-title = {"[No title]"}
on-the-shelf = On the shelf
on-the-shelf-not-for-loan = On the shelf, not for loan
some-on-the-shelf = { $count } of { $total } on the shelf
no-longer-held = No longer held
other-locations = { $count ->
    [one] and { $count } other place
   *[other] and { $count } other places
    }
item-on-loan = on loan
item-held-for-a-patron = held for a patron
item-not-available = not available
item-missing = missing
item-lost = lost
item-withdrawn = withdrawn
item-due = due { $day }
item-not-for-loan = not for loan
where-to-find = Where to find it
not-on-shelf-yet = It is not on the shelf yet.
more-to-come = More of it is to come.
held = Held
held-at = Held at { $place }
shelved-with = Shelved with
no-longer-has-copy = The library no longer has a copy.
lists-no-copy = The record lists no copy. Please ask the library.
on-short-loan-for = On short loan for

## A record

result-of = { $count } of { $total }
all-editions = All { $count } editions of this work
in-the-series = In the series
series-count = { $count ->
    [one] The library has { $count } title of this series.
   *[other] The library has { $count } titles of this series.
    }
sort-and-refine = Sort and refine them
more-like-this = More like this
nearby = Nearby on the shelf
walk-the-shelf = Walk along the shelf
cite = Cite
check-citations = These are made from the catalogue's record. Check them against the title page.
marc-view = MARC view
back-to-record = Back to the record
download = Download { $format }
marc-left-out = Local and staff fields are left out.
bibliography = Bibliography
only-the-first-titles = Only the first of the results
citation-style = Style
with-call-numbers = With call numbers
spreadsheet = Spreadsheet

## Subjects and names

explore-subjects = Explore subjects
explore-explained = Choose a term on any level. The other four then show what goes with it.
explore-words = With the words
explore-these = Explore their subjects
see-titles = { $count ->
    [one] See the { $count } title
   *[other] See all { $count } titles
    }
broader = Broader
narrower = Narrower
see-also = See also
subdivisions = Subdivisions
associated-topics = Topics that go with it
associated-names = Names that go with it
related-headings = Related headings
variants = Also known as:
works-by = Works by
works-about = Works about

## Lists

your-lists = Your lists
lists-explained = Tick titles in any result to keep them in a list.
first-list-name = My list
add-ticked = Add ticked titles to a list
add-to-list = Add to a list
add = Add
new-list = New list
or-new-list = Or a new list
start-list = Start it
this-list = This list
list-empty = This list has no titles.
list-name = Name of the list
rename = Rename
remove-ticked = Remove ticked titles
print-or-cite = Print or cite
back-to-list = Back to the list
go-back = Back to where you were
share = Share by a link
shared = Shared
not-shared = This list is private.
shared-explained = Whoever has this link can read the list:
shared-by-a-reader = A reader made this list and shared it.
stop-sharing = Stop sharing
your-email = Your e-mail address
mail-list = Mail it to me
list-in-browser = Without an account, a list is tied to this browser, and is kept for 180 days after its last change.
only-this-browser = In this browser
sign-in-to-keep = Sign in to keep lists in your account
keep-in-account = Keep it in my account
delete-list = Delete this list
delete-for-good = Delete it for good
list-done-added = Added to this list.
list-done-changed = The list is saved.
list-done-mailed = The list is on its way to you.
list-done-confirm = We have sent you a link. The list follows when you have confirmed your address by it.
list-mail-subject = Your list: { $name }
confirm-address = Confirm your address
confirm-address-text = We will then mail you your list, and any other that you ask for.
confirm-address-request =
    Someone asked us to mail a list of titles to this address.
    If it was you, please confirm it within a day:
address-confirmed = Your address is confirmed
address-confirmed-text = The list is on its way to you.

## Following

follow-search = Follow this search
follow-author = Follow this author
follow-subject = Follow this subject
follow-series = Follow this series
preview-and-options = Preview and options
tell-me = Tell me about new matches
watched-as-typed = We will watch for these words as you typed them.
how-often = How often
daily = Daily
weekly = Weekly
make-daily = Make it daily
make-weekly = Make it weekly
for-how-long = For how long
every-match = Every new match, until I stop
only-the-first = { $count ->
    [one] Only the first: I am waiting for one title, for up to { $count } day
   *[other] Only the first: I am waiting for one title, for up to { $count } days
    }
email = E-mail
tell-me-by-email = Tell me by e-mail
feed-instead = Give me a feed instead
confirmation-explained = We first ask you to confirm the address, and use it for nothing else. Every message has a link to stop.
no-confirmation-needed = The address of your account needs no confirmation. Every message has a link to stop.
sign-in-to-skip = Sign in to follow with one click
preview = What it would have sent lately
preview-explained = The latest matches that came in the last { $count } days.
preview-empty = Nothing that matches has come in the last { $count } days.
now-following = You now follow: { $search }
check-your-mail = Check your mail
check-your-mail-text = We have sent you a link. Notices start when you have confirmed your address by it.
confirm = Confirm
confirm-search = Confirm your search
confirm-search-text = We will write to you about new titles that match: { $search }
confirm-search-request =
    Someone asked us to write to this address about new titles that match a search.
    If it was you, please confirm it within { $count } days:
confirm-search-otherwise = If it was not, do nothing, and you will get no notices.
stop-all = Stop all notices
stop-all-text = This deletes your searches, and we forget your address.
stop-them = Stop them
stopped = Stopped
stopped-text = You will get no more notices.
your-searches = Your searches
searches-bookmark = Bookmark this page, and keep its address to yourself: whoever has it can read and remove these.
search-number = Search { $number }
standing-unconfirmed = waiting for its address to be confirmed
standing-followed = followed since { $day }
standing-waiting = waiting until { $day }
standing-found = found on { $day }
standing-out-of-date = out of date since { $day }
reported-so-far = { $count ->
    [one] { $count } record so far
   *[other] { $count } records so far
    }
remove = Remove
feed = Feed
feed-explained = Give this address to a feed reader:
feed-title = New matches at { $name }
all-matched = All matched records, to print
matched-records = Matched records
nothing-matched = Nothing has matched yet.
new-matches = { $count ->
    [one] { $count } new match
   *[other] { $count } new matches
    }
not-found-in-time = Not found in time
digest-heading = { $news } (search { $number })
digest-new-titles = { $count ->
    [one] { $count } new title for your searches
   *[other] { $count } new titles for your searches
    }
digest-searches-ended = Some of your searches have ended
digest-more-searches = { $count } more of your searches have news
digest-all = All { $count }
digest-ended = This search has now ended.
digest-ended-in-vain = This search has now ended. You are welcome to leave it again.
digest-out-of-date = This search is out of date. The book can go to original cataloguing.
digest-own-page = Your searches and their feed
digest-stop = Stop all of these messages

## The command page. The commands themselves are English.

command-search = Command search
searching-only = Searching { $file } only.
result-stack = Result stack
enter = Enter
keep-request = Keep this request
record-of = Record { $count } of { $total }
previous-record = Previous record
next-record = Next record
see-all-with-facets = See all, with facets
the-commands = The commands
command-taken-back = That found no records, so it was taken back.
command-at-bottom = This is the result of the FIND; there is none before it.
command-shown-whole = Here a record is shown whole. +B and -B move between records.
command-scratch = Remove a search on your page of searches. Its address was shown when you left the search, and ends each notice.

## Reserves and suggestions

reserves-search = Course, teacher or title
taught-by = Taught by { $name }.
reserve-terms = { $count ->
    [one] These are lent for { $count } day at a time, until { $day }.
   *[other] These are lent for { $count } days at a time, until { $day }.
    }
no-such-course = No running course has such a list.
suggestion-explained = Tell us what the library should have. Only staff see who suggested it.
suggestion-isbn = ISBN, if you know it
year = Year
suggestion-why = Why it is needed
your-name = Your name
your-department = Your department
suggestion-email = E-mail, to hear of its arrival
suggest-it = Suggest it
suggestion-thanks = Thank you. It is listed under your requests.
in-the-catalogue = In the catalogue
in-process = In process
where = Where
wanted-all-the-same = It is wanted all the same
your-request = Your request
now = Now
request-since = Since
request-state = It has been
request-bookmark = Bookmark this page to see how it goes on. Whoever has its address can read it.

## A patron's account

your-account = Your account
card-number = Card number
password = Password
sign-in = Sign in
sign-out = Sign out
no-password = No password yet, or forgotten it?
mail-me-a-link = Mail me a link
link-sent = If the library has an e-mail address for that card, a link has been sent to it. If none comes, ask at the desk.
choose-a-password = Choose a password
password-length = Of 8 characters or more
set-password = Set it
account-of = Account of { $name }
card-good = Your card is good until { $day }.
card-expired = Your card was good until { $day }.
loans = Loans: { $count }
due = Due
overdue-so-far = Overdue; { $amount } so far
recalled = Recalled
renewals = { $count ->
    [one] { $count } renewal
   *[other] { $count } renewals
    }
renew = Renew
lent-until = "{ $title }" is due on { $day }.
holds = Holds
state = State
hold-in-queue = Number { $number } in the queue
hold-ready-until = Ready until { $day }
cancel = Cancel
place-a-hold = Place a hold
place-the-hold = Place the hold
hold-explained = When it is your turn, a copy is put on the pick-up shelf for you, and your account says so.
volume = Volume
hold-placed = The hold on "{ $title }" is number { $number } in the queue.
hold-cancelled = Your hold on "{ $title }" is cancelled.
owed = Owed: { $amount }
fine-for = For
fine-charged = Charged
fine-open = Open
requests = Requests
no-requests = You have asked for no book.
standing-searches = Standing searches
standing-search = Search
titles-reported = Titles reported
no-standing-searches = Those that you leave with your e-mail address are listed here.
history = What you have borrowed
borrowed = Borrowed
history-empty = Nothing yet.
history-not-kept = The library forgets each loan when it is returned and any fine is settled.
history-forget = Forget it all
history-keep = Keep a list for me
history-kept = What you return from now on is kept for you.
history-forgotten = What you have returned is forgotten.
borrow-a-book = Borrow a book
borrowing-as = Borrowing as { $name }
borrow = Borrow
scan-barcode = Scan the book's barcode
finish-and-sign-out = Finish and sign out

## Mail about loans and holds

mail-greeting = Dear { $name },
mail-not-asked = If you did not ask for this, do nothing.
password-link = Choose your password
password-link-text = Choose a password for your library account within an hour:
hold-ready = Your hold is ready
hold-ready-text = This waits for you on the pick-up shelf until { $day }:
hold-ended = Your hold has ended
hold-expired-text = This was not picked up in time, so your hold has ended:
hold-hopeless-text = The library no longer has a copy of this, so your hold has ended:
recall = Please return a book
recall-text = The library needs this back by { $day }. It cannot be renewed.
overdue = Overdue at the library
due-soon = Due soon at the library
return-or-renew = Please return or renew:
overdue-line = was due on { $day }; the fine so far is { $amount }
due-soon-line = is due on { $day }

## Labels. The id is "label-" and the English label's words, in small letters with hyphens between them.
## A library can add its own.

label-availability = Availability
label-type = Type
label-language = Language
label-author = Author
label-topic = Topic
label-place = Place
label-who-or-what-is-studied = Who or what is studied
label-studied = Studied
label-aspect = Aspect
label-form-or-approach = Form or approach
label-location = Location
label-subject = Subject
label-title = Title
label-publisher = Publisher
label-date = Date
label-shelf = Shelf
label-uniform-title = Uniform title
label-other-title = Other title
label-edition = Edition
label-published = Published
label-in = In
label-description = Description
label-series = Series
label-summary = Summary
label-contents = Contents
label-note = Note
label-access = Access
label-terms-of-use = Terms of use
label-copyright = Copyright
label-provenance = Provenance
label-form = Form
label-keywords = Keywords
label-also-by = Also by
label-related-title = Related title
label-other-script = Other script
label-call-number = Call number
label-isbn = ISBN
label-issn = ISSN
label-card-number = Card number
label-continues = Continues
label-continues-in-part = Continues in part
label-supersedes = Supersedes
label-supersedes-in-part = Supersedes in part
label-formed-by-the-union-of = Formed by the union of
label-absorbed = Absorbed
label-absorbed-in-part = Absorbed in part
label-separated-from = Separated from
label-continued-by = Continued by
label-continued-in-part-by = Continued in part by
label-superseded-by = Superseded by
label-superseded-in-part-by = Superseded in part by
label-absorbed-by = Absorbed by
label-absorbed-in-part-by = Absorbed in part by
label-split-into = Split into
label-merged-with = Merged with
label-merged-to-form = Merged to form
label-changed-back-to = Changed back to
label-read-online = Read online
label-related-resource = Related resource
label-book = Book
label-serial = Serial
label-article = Article
label-map = Map
label-score = Score
label-audio = Audio
label-video = Video
label-image = Image
label-software = Software
label-manuscript = Manuscript
label-archive = Archive
label-object = Object
label-thesis = Thesis
label-report = Report
label-reprint = Reprint
label-conference = Conference
label-online = Online
label-microform = Microform
label-in-the-library = In the library
label-all-copies-out = All copies out
label-requested = Requested
label-on-order = On order
label-being-catalogued = Being catalogued
label-overdue = Overdue
label-lost = Lost
label-charge = Charge
label-all-new-titles = All new titles
label-editions-of-record = editions of record
label-or = or
label-not = not
label-from = from
label-until = until
label-to = to

## The languages of records, by their MARC codes. Others are named in English, unless a library adds them.

language-eng = English
language-spa = Spanish
language-fre = French
language-ger = German
language-ara = Arabic
language-ita = Italian
language-por = Portuguese
language-dut = Dutch
language-lat = Latin
language-rus = Russian
language-pol = Polish
language-swe = Swedish
language-chi = Chinese
language-jpn = Japanese
language-kor = Korean
language-vie = Vietnamese
language-hin = Hindi
language-urd = Urdu
language-per = Persian
language-tur = Turkish
language-heb = Hebrew

## Refusals. The id is "error-" and the English words, as with labels.
## Others are shown in English, within "refused".

error-there-is-no-such-page = There is no such page.
error-there-is-no-such-record = There is no such record.
error-there-is-no-such-list = There is no such list.
error-tick-some-titles-first = Tick some titles first.
error-a-list-needs-a-name-of-up-to-100-characters = A list needs a name of up to 100 characters.
error-a-list-may-have-1-000-titles-at-most = A list may have 1,000 titles at most.
error-one-person-may-have-50-lists-delete-one-first = One person may have 50 lists; delete one first.
error-this-address-has-had-enough-mail-about-lists-today = This address has had enough mail about lists today.
error-too-many-lists-have-been-mailed-from-here-try-again-in-an-hour = Too many lists have been mailed from here; try again in an hour.
error-too-many-searches-have-been-left-from-here-try-again-in-an-hour = Too many searches have been left from here; try again in an hour.
error-that-is-not-an-e-mail-address-give-one-like-reader-example-org = That is not an e-mail address; give one like reader@example.org.
error-this-link-has-been-used-or-is-too-old-ask-for-another = This link has been used or is too old; ask for another.
error-the-card-or-the-password-is-wrong = The card or the password is wrong.
error-books-are-lent-at-the-desk-here = Books are lent at the desk here.
error-only-the-first-10-000-hits-can-be-paged-through-narrow-the-search = Only the first 10,000 hits can be paged through; narrow the search.
error-the-search-took-too-long-and-was-stopped-try-a-narrower-one-or-try-again-in-a-while = The search took too long and was stopped; try a narrower one, or try again in a while.
