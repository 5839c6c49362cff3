### Arabic. Model-translated from en.ftl, and not checked by a native speaker.

## The language itself

language-name = العربية
digit-group-separator = ,
comma = {"، "}
question-mark = ؟

## Every page

skip = انتقل إلى المحتوى
ways-to-search = طرق البحث
advanced = بحث متقدم
browse = تصفح
new-titles = وصل حديثًا
command = الأوامر
lists = القوائم
account = الحساب
library-links = روابط المكتبة
by-carrel = فهرس يعمل بـ Carrel
course-reserves = مراجع المقررات
suggest-a-book = اقترح كتابًا
staff = الموظفون
search-the-catalogue = ابحث في الفهرس
search-placeholder = عنوان أو مؤلف أو موضوع
search = بحث
pages = الصفحات
previous = السابق
next = التالي
go = انتقل
more = المزيد
none = لا يوجد شيء.
table = جدول
titles = { $count ->
    [one] عنوان واحد
    [two] عنوانان
    [few] { $count } عناوين
    [many] { $count } عنوانًا
   *[other] { $count } عنوان
    }
records = { $count ->
    [one] تسجيلة واحدة
    [two] تسجيلتان
    [few] { $count } تسجيلات
   *[other] { $count } تسجيلة
    }
start-again = ابدأ من جديد
not-found = تعذّر العثور على المطلوب.
refused = تعذّر تنفيذ ذلك: { $reason }

## Home, advanced search, browsing and new titles

catalogue = الفهرس
welcome = عمّ تبحث؟
welcome-count = عدد العناوين: { $count }. يكفي جزء من العنوان واسم المؤلف.
catalogue-empty = الفهرس فارغ. تظهر التسجيلات هنا فور تحميلها.
everything = الكل
lately-added = أضيف مؤخرًا
more-new-titles = مزيد من العناوين الجديدة حسب الموضوع
advanced-search = البحث المتقدم
advanced-explained = املأ ما تشاء من الحقول. تُطابَق الكلمات حرفيًا: استخدم "علامتي التنصيص" للعبارة و * لأي نهاية.
any = الكل
browse-names = الأسماء
browse-subjects = الموضوعات
browse-titles = العناوين
browse-shelf = الرف
start-at = ابدأ من
names-placeholder = اسم العائلة، الاسم الأول
shelf-placeholder = QA76 أو 599.7
nothing-filed = لا توجد مداخل بعد هذا الموضع.
see = انظر
new-explained = أحدث ما أضيف إلى الفهرس حسب الموضوع.
new-on-subject = أحدث ما أضيف عن { $subject } حسب الموضوع.
only-on = فقط عن
a-subject = موضوع
show = اعرض
other-subjects = موضوعات أخرى

## Results

results-title = النتائج
results = { $count ->
    [one] نتيجة واحدة
    [two] نتيجتان
    [few] { $count } نتائج
   *[other] { $count } نتيجة
    }
in-works = { $count ->
    [one] في عمل واحد
    [two] في عملين
    [few] في { $count } أعمال
    [many] في { $count } عملًا
   *[other] في { $count } عمل
    }
editions = { $count ->
    [one] طبعة واحدة
    [two] طبعتان
    [few] { $count } طبعات
   *[other] { $count } طبعة
    }
nothing-found = لا توجد نتائج
nothing-has-all = لا توجد نتيجة تضم كل هذه الكلمات
sort-by = رتّب حسب
sort = رتّب
sort-relevance = الصلة
sort-date = التاريخ، الأحدث أولًا
sort-oldest = التاريخ، الأقدم أولًا
sort-title = العنوان
sort-author = المؤلف
sort-call-number = رقم الاستدعاء
sort-newest = الأحدث وصولًا
refine = تضييق النتائج
results-for = هذه نتائج البحث عن
search-instead = ابحث بدلًا من ذلك عن
did-you-mean = هل تقصد
too-many-words = جرى البحث عن أول 64 كلمة فقط.
including-under = تشمل النتائج الكتب المدرجة تحت
catalogues-form = وهي الصيغة المعتمدة في الفهرس.
remove-limit = أزل المرشِّح
more-about = المزيد عن
take-a-limit-off = أزل أحد المرشِّحات.
may-be-below = قد يكون العنوان ضمن ما يلي، ربما في طبعة أخرى.
no-such-number = لا توجد تسجيلة بهذا الرقم، فجرّب العنوان.
not-held = يبدو أنه غير متوفر في المكتبة.
suggest-purchase = اقترح شراءه
watch-for-it = أخبرني عند وصوله
or-look-through = أو تصفح:
partial-matches = عناوين تضم بعض كلماتك
lacks = ينقصه:
page-of = الصفحة { $count } من { $total }
print-or-download = اطبعها أو نزّلها قائمةَ مراجع
combine-or-exclude = اجمع أو استبعد
decade = عقد { $year }
year-from = من
year-to = إلى
year-from-long = من سنة
year-to-long = إلى سنة
from-year = من { $year }
until-year = حتى { $year }
limit = حدّد
editions-of-one-work = طبعات عمل واحد
back-to-results = العودة إلى النتائج
commonest-first = الأكثر ورودًا أولًا
a-to-z = أبجديًا
look-for = ابحث عن
no-such-value = لا توجد هذه القيمة في النتائج.
exclude = استبعد
show-any-ticked = اعرض العناوين التي تطابق أيًّا من المحدد

## Where a title is

no-title = {"[بلا عنوان]"}
on-the-shelf = على الرف
on-the-shelf-not-for-loan = على الرف، لا يُعار
some-on-the-shelf = { $count } من { $total } على الرف
no-longer-held = لم يعد في المكتبة
other-locations = { $count ->
    [one] ومكان آخر
    [two] ومكانان آخران
    [few] و{ $count } أماكن أخرى
    [many] و{ $count } مكانًا آخر
   *[other] و{ $count } مكان آخر
    }
item-on-loan = مُعار
item-held-for-a-patron = محجوز لمستفيد
item-not-available = غير متاح
item-missing = غير موجود في مكانه
item-lost = مفقود
item-withdrawn = مستبعَد
item-due = موعد الإعادة { $day }
item-not-for-loan = لا يُعار
where-to-find = أين تجده
not-on-shelf-yet = لم يصل إلى الرف بعد.
more-to-come = ستصل نسخ أخرى.
held = المقتنيات
held-at = المقتنيات في { $place }
shelved-with = موضوع على الرف مع
no-longer-has-copy = لم تعد لدى المكتبة نسخة منه.
lists-no-copy = لا تذكر التسجيلة أي نسخة. يرجى سؤال المكتبة.
on-short-loan-for = إعارة قصيرة لمقرر

## A record

result-of = { $count } من { $total }
all-editions = كل طبعات هذا العمل ({ $count })
in-the-series = ضمن سلسلة
series-count = عدد عناوين هذه السلسلة في المكتبة: { $count }.
sort-and-refine = رتّبها وضيّقها
more-like-this = عناوين مشابهة
nearby = بجواره على الرف
walk-the-shelf = تصفح الرف
cite = استشهد به
check-citations = أُعدّت هذه الاستشهادات من تسجيلة الفهرس. قارنها بصفحة العنوان.
marc-view = عرض مارك
back-to-record = العودة إلى التسجيلة
download = تنزيل { $format }
marc-left-out = لا تظهر الحقول المحلية وحقول الموظفين.
bibliography = قائمة المراجع
only-the-first-titles = النتائج الأولى فقط
citation-style = أسلوب التوثيق
with-call-numbers = مع أرقام الاستدعاء
spreadsheet = جدول بيانات

## Subjects and names

explore-subjects = استكشف الموضوعات
explore-explained = اختر مصطلحًا من أي مستوى، فتعرض المستويات الأربعة الأخرى ما يقترن به.
explore-words = مع الكلمات
explore-these = استكشف موضوعاتها
see-titles = اعرض كل العناوين ({ $count })
broader = أعم
narrower = أخص
see-also = انظر أيضًا
subdivisions = التفريعات
associated-topics = موضوعات مقترنة
associated-names = أسماء مقترنة
related-headings = رؤوس ذات صلة
variants = صيغ أخرى:
works-by = المؤلفات
works-about = أعمال عن الموضوع

## Lists

your-lists = قوائمك
lists-explained = حدّد عناوين من أي نتائج لتحفظها في قائمة.
first-list-name = قائمتي
add-ticked = أضف العناوين المحددة إلى قائمة
add-to-list = أضف إلى قائمة
add = أضف
new-list = قائمة جديدة
or-new-list = أو قائمة جديدة
start-list = أنشئها
this-list = هذه القائمة
list-empty = لا عناوين في هذه القائمة.
list-name = اسم القائمة
rename = غيّر الاسم
remove-ticked = أزل العناوين المحددة
print-or-cite = اطبع أو استشهد
back-to-list = العودة إلى القائمة
go-back = عُد إلى حيث كنت
share = شاركها برابط
shared = مشترَكة
not-shared = هذه القائمة خاصة.
shared-explained = يستطيع كل من لديه هذا الرابط قراءة القائمة:
shared-by-a-reader = أعدّ أحد القراء هذه القائمة وشاركها.
stop-sharing = أوقف المشاركة
your-email = بريدك الإلكتروني
mail-list = أرسلها إليّ
list-in-browser = من دون حساب، ترتبط القائمة بهذا المتصفح وتُحفظ 180 يومًا بعد آخر تغيير.
only-this-browser = في هذا المتصفح
sign-in-to-keep = سجّل الدخول لتحفظ القوائم في حسابك
keep-in-account = احفظها في حسابي
delete-list = احذف هذه القائمة
delete-for-good = احذفها نهائيًا
list-done-added = تمت الإضافة إلى هذه القائمة.
list-done-changed = حُفظت القائمة.
list-done-mailed = القائمة في طريقها إليك.
list-done-confirm = أرسلنا إليك رابطًا. تصلك القائمة بعد أن تؤكد عنوانك به.
list-mail-subject = قائمتك: { $name }
confirm-address = أكّد عنوانك
confirm-address-text = سنرسل إليك عندئذ قائمتك وأي قائمة أخرى تطلبها.
confirm-address-request =
    طلب أحدهم إرسال قائمة عناوين إلى هذا البريد.
    إن كنت أنت، فأكّد ذلك خلال يوم:
address-confirmed = تم تأكيد عنوانك
address-confirmed-text = القائمة في طريقها إليك.

## Following

follow-search = تابع هذا البحث
follow-author = تابع هذا المؤلف
follow-subject = تابع هذا الموضوع
follow-series = تابع هذه السلسلة
preview-and-options = معاينة وخيارات
tell-me = أخبرني بالنتائج الجديدة
watched-as-typed = سنتابع هذه الكلمات كما كتبتها.
how-often = وتيرة الإرسال
daily = يوميًا
weekly = أسبوعيًا
make-daily = اجعله يوميًا
make-weekly = اجعله أسبوعيًا
for-how-long = المدة
every-match = كل نتيجة جديدة إلى أن أتوقف
only-the-first = { $count ->
    [one] الأولى فقط: أنتظر عنوانًا واحدًا لمدة أقصاها يوم واحد
    [two] الأولى فقط: أنتظر عنوانًا واحدًا لمدة أقصاها يومان
    [few] الأولى فقط: أنتظر عنوانًا واحدًا لمدة أقصاها { $count } أيام
    [many] الأولى فقط: أنتظر عنوانًا واحدًا لمدة أقصاها { $count } يومًا
   *[other] الأولى فقط: أنتظر عنوانًا واحدًا لمدة أقصاها { $count } يوم
    }
email = البريد الإلكتروني
tell-me-by-email = أخبرني بالبريد الإلكتروني
feed-instead = أفضّل خلاصة ويب
confirmation-explained = نطلب منك أولًا تأكيد العنوان، ولا نستخدمه لغرض آخر. في كل رسالة رابط لإيقاف الإرسال.
no-confirmation-needed = لا يحتاج بريد حسابك إلى تأكيد. في كل رسالة رابط لإيقاف الإرسال.
sign-in-to-skip = سجّل الدخول لتتابع بنقرة واحدة
preview = ما كان سيُرسل مؤخرًا
preview-explained = أحدث النتائج التي وصلت في آخر { $count } يومًا.
preview-empty = لم يصل ما يطابق البحث في آخر { $count } يومًا.
now-following = أنت تتابع الآن: { $search }
check-your-mail = تفقّد بريدك
check-your-mail-text = أرسلنا إليك رابطًا. تبدأ التنبيهات بعد أن تؤكد عنوانك به.
confirm = تأكيد
confirm-search = أكّد بحثك
confirm-search-text = سنراسلك بالعناوين الجديدة التي تطابق: { $search }
confirm-search-request =
    طلب أحدهم مراسلة هذا البريد بالعناوين الجديدة التي تطابق بحثًا.
    إن كنت أنت، فأكّد ذلك خلال { $count } أيام:
confirm-search-otherwise = وإن لم تكن أنت، فلا تفعل شيئًا ولن تصلك تنبيهات.
stop-all = أوقف كل التنبيهات
stop-all-text = يحذف هذا بحوثك وننسى عنوانك.
stop-them = أوقفها
stopped = تم الإيقاف
stopped-text = لن تصلك تنبيهات أخرى.
your-searches = بحوثك
searches-bookmark = احفظ هذه الصفحة ولا تشارك رابطها، فمن يملكه يستطيع قراءة هذه البحوث وحذفها.
search-number = البحث { $number }
standing-unconfirmed = بانتظار تأكيد العنوان
standing-followed = متابَع منذ { $day }
standing-waiting = بالانتظار حتى { $day }
standing-found = عُثر عليه في { $day }
standing-out-of-date = منتهٍ منذ { $day }
reported-so-far = التسجيلات حتى الآن: { $count }
remove = احذف
feed = خلاصة الويب
feed-explained = أضف هذا الرابط إلى قارئ خلاصات:
feed-title = نتائج جديدة في { $name }
all-matched = كل التسجيلات المطابقة للطباعة
matched-records = التسجيلات المطابقة
nothing-matched = لا توجد نتائج مطابقة بعد.
new-matches = { $count ->
    [one] نتيجة جديدة
    [two] نتيجتان جديدتان
    [few] { $count } نتائج جديدة
   *[other] { $count } نتيجة جديدة
    }
not-found-in-time = لم يُعثر عليه خلال المدة
digest-heading = { $news } (البحث { $number })
digest-new-titles = عناوين جديدة لبحوثك: { $count }
digest-searches-ended = انتهت بعض بحوثك
digest-more-searches = بحوث أخرى لك فيها جديد: { $count }
digest-all = الكل ({ $count })
digest-ended = انتهى هذا البحث.
digest-ended-in-vain = انتهى هذا البحث. يمكنك حفظه من جديد.
digest-out-of-date = انتهت مدة هذا البحث. يمكن إحالة الكتاب إلى الفهرسة الأصلية.
digest-own-page = بحوثك وخلاصتها
digest-stop = أوقف كل هذه الرسائل

## The command page. The commands themselves are English.

command-search = البحث بالأوامر
searching-only = البحث في { $file } فقط.
result-stack = مكدس النتائج
enter = نفّذ
keep-request = احفظ هذا الطلب
record-of = التسجيلة { $count } من { $total }
previous-record = التسجيلة السابقة
next-record = التسجيلة التالية
see-all-with-facets = اعرض الكل مع المرشِّحات
the-commands = الأوامر
command-taken-back = لم يُعثر على تسجيلات، فأُلغيت هذه الخطوة.
command-at-bottom = هذه نتيجة الأمر FIND ولا نتيجة قبلها.
command-shown-whole = تُعرض التسجيلة هنا كاملة. استخدم ‎+B‎ و ‎-B‎ للتنقل بين التسجيلات.
command-scratch = احذف البحث من صفحة بحوثك. ظهر رابطها عند حفظ البحث ويرد في آخر كل تنبيه.

## Reserves and suggestions

reserves-search = المقرر أو المدرّس أو العنوان
taught-by = يدرّسه { $name }.
reserve-terms = { $count ->
    [one] مدة الإعارة يوم واحد في كل مرة، حتى { $day }.
    [two] مدة الإعارة يومان في كل مرة، حتى { $day }.
    [few] مدة الإعارة { $count } أيام في كل مرة، حتى { $day }.
    [many] مدة الإعارة { $count } يومًا في كل مرة، حتى { $day }.
   *[other] مدة الإعارة { $count } يوم في كل مرة، حتى { $day }.
    }
no-such-course = لا يوجد مقرر حالي له هذه القائمة.
suggestion-explained = أخبرنا بما ينبغي أن تقتنيه المكتبة. لا يرى صاحبَ الاقتراح إلا الموظفون.
suggestion-isbn = ردمك إن كنت تعرفه
year = السنة
suggestion-why = سبب الحاجة إليه
your-name = اسمك
your-department = قسمك
suggestion-email = بريدك لإبلاغك بوصوله
suggest-it = اقترحه
suggestion-thanks = شكرًا لك. أُدرج ضمن طلباتك.
in-the-catalogue = في الفهرس
in-process = قيد الإعداد
where = المكان
wanted-all-the-same = مطلوب رغم ذلك
your-request = طلبك
now = الحالة الآن
request-since = منذ
request-state = المرحلة
request-bookmark = احفظ هذه الصفحة لمتابعة الطلب. يستطيع قراءتها كل من لديه رابطها.

## A patron's account

your-account = حسابك
card-number = رقم البطاقة
password = كلمة المرور
sign-in = تسجيل الدخول
sign-out = تسجيل الخروج
no-password = ليست لديك كلمة مرور أو نسيتها؟
mail-me-a-link = أرسل إليّ رابطًا
link-sent = إن كان لدى المكتبة بريد لهذه البطاقة فقد أُرسل إليه رابط. إن لم يصلك فاسأل مكتب الإعارة.
choose-a-password = اختر كلمة مرور
password-length = من 8 أحرف أو أكثر
set-password = احفظها
account-of = حساب { $name }
card-good = بطاقتك صالحة حتى { $day }.
card-expired = انتهت صلاحية بطاقتك في { $day }.
loans = الإعارات: { $count }
due = موعد الإعادة
overdue-so-far = متأخر؛ الغرامة حتى الآن { $amount }
recalled = مطلوب إرجاعه
renewals = مرات التجديد: { $count }
renew = جدّد
lent-until = موعد إعادة «{ $title }» هو { $day }.
holds = الحجوزات
state = الحالة
hold-in-queue = الرقم { $number } في قائمة الانتظار
hold-ready-until = جاهز حتى { $day }
cancel = إلغاء
place-a-hold = احجزه
place-the-hold = أكّد الحجز
hold-explained = عندما يحين دورك توضع لك نسخة على رف الاستلام ويظهر ذلك في حسابك.
volume = المجلد
hold-placed = حجز «{ $title }» رقمه { $number } في قائمة الانتظار.
hold-cancelled = أُلغي حجزك لـ«{ $title }».
owed = المستحق: { $amount }
fine-for = عن
fine-charged = المبلغ
fine-open = المتبقي
requests = الطلبات
no-requests = لم تطلب أي كتاب.
standing-searches = البحوث المتابَعة
standing-search = البحث
titles-reported = العناوين المبلَّغ عنها
no-standing-searches = تظهر هنا البحوث التي تتابعها ببريدك الإلكتروني.
history = ما استعرته
borrowed = تاريخ الاستعارة
history-empty = لا شيء بعد.
history-not-kept = تنسى المكتبة كل إعارة بعد إرجاعها وسداد أي غرامة.
history-forget = امسح السجل كله
history-keep = احتفظ لي بسجل
history-kept = سيُحفظ في سجلك ما تعيده من الآن.
history-forgotten = مُسح سجل ما أعدته.
borrow-a-book = استعر كتابًا
borrowing-as = الاستعارة باسم { $name }
borrow = استعر
scan-barcode = امسح الرمز الشريطي للكتاب
finish-and-sign-out = أنهِ وسجّل الخروج

## Mail about loans and holds

mail-greeting = مرحبًا { $name }،
mail-not-asked = إن لم تطلب ذلك فلا تفعل شيئًا.
password-link = اختر كلمة مرورك
password-link-text = اختر خلال ساعة كلمة مرور لحسابك في المكتبة:
hold-ready = حجزك جاهز
hold-ready-text = ينتظرك هذا على رف الاستلام حتى { $day }:
hold-ended = انتهى حجزك
hold-expired-text = لم يُستلم هذا في موعده، فانتهى حجزك:
hold-hopeless-text = لم تعد لدى المكتبة نسخة من هذا، فانتهى حجزك:
recall = يرجى إعادة كتاب
recall-text = تحتاج المكتبة إلى استعادة هذا بحلول { $day }، ولا يمكن تجديده.
overdue = إعارة متأخرة في المكتبة
due-soon = اقترب موعد الإعادة
return-or-renew = يرجى الإعادة أو التجديد:
overdue-line = كان موعده { $day }؛ والغرامة حتى الآن { $amount }
due-soon-line = موعد إعادته { $day }

## Labels. The id is "label-" and the English label's words, in small letters with hyphens between them.
## A library can add its own.

label-availability = الإتاحة
label-type = النوع
label-language = اللغة
label-author = المؤلف
label-topic = الموضوع
label-place = المكان
label-who-or-what-is-studied = الشخص أو الشيء المدروس
label-studied = المدروس
label-aspect = الجانب
label-form-or-approach = الشكل أو المعالجة
label-location = الموقع
label-subject = الموضوع
label-title = العنوان
label-publisher = الناشر
label-date = التاريخ
label-shelf = الرف
label-uniform-title = العنوان الموحد
label-other-title = عنوان آخر
label-edition = الطبعة
label-published = النشر
label-in = في
label-description = الوصف
label-series = السلسلة
label-summary = الملخص
label-contents = المحتويات
label-note = ملاحظة
label-access = الوصول
label-terms-of-use = شروط الاستخدام
label-copyright = حقوق النشر
label-provenance = الملكية السابقة
label-form = الشكل
label-keywords = الكلمات المفتاحية
label-also-by = مشاركون آخرون
label-related-title = عنوان ذو صلة
label-other-script = كتابة أخرى
label-call-number = رقم الاستدعاء
label-isbn = ردمك
label-issn = ردمد
label-card-number = رقم ضبط مكتبة الكونغرس
label-continues = يواصل
label-continues-in-part = يواصل جزئيًا
label-supersedes = يحل محل
label-supersedes-in-part = يحل جزئيًا محل
label-formed-by-the-union-of = نشأ عن اندماج
label-absorbed = ضمّ
label-absorbed-in-part = ضمّ جزئيًا
label-separated-from = انفصل عن
label-continued-by = يواصله
label-continued-in-part-by = يواصله جزئيًا
label-superseded-by = حلّ محله
label-superseded-in-part-by = حلّ محله جزئيًا
label-absorbed-by = ضُمّ إلى
label-absorbed-in-part-by = ضُمّ جزئيًا إلى
label-split-into = انقسم إلى
label-merged-with = اندمج مع
label-merged-to-form = اندمج ليكوّن
label-changed-back-to = عاد إلى
label-read-online = اقرأه على الإنترنت
label-related-resource = مصدر ذو صلة
label-book = كتاب
label-serial = دورية
label-article = مقالة
label-map = خريطة
label-score = نوتة موسيقية
label-audio = تسجيل صوتي
label-video = فيديو
label-image = صورة
label-software = برمجيات
label-manuscript = مخطوطة
label-archive = أرشيف
label-object = مجسّم
label-thesis = رسالة جامعية
label-report = تقرير
label-reprint = مستلّة
label-conference = مؤتمر
label-online = على الإنترنت
label-microform = مصغّرات فيلمية
label-in-the-library = في المكتبة
label-all-copies-out = كل النسخ معارة
label-requested = مطلوب
label-on-order = قيد الشراء
label-being-catalogued = قيد الفهرسة
label-overdue = تأخير
label-lost = فقدان
label-charge = رسوم
label-all-new-titles = كل العناوين الجديدة
label-editions-of-record = طبعات التسجيلة
label-or = أو
label-not = باستثناء
label-from = من
label-until = حتى
label-to = إلى

## The languages of records, by their MARC codes. Others are named in English, unless a library adds them.

language-eng = الإنجليزية
language-spa = الإسبانية
language-fre = الفرنسية
language-ger = الألمانية
language-ara = العربية
language-ita = الإيطالية
language-por = البرتغالية
language-dut = الهولندية
language-lat = اللاتينية
language-rus = الروسية
language-pol = البولندية
language-swe = السويدية
language-chi = الصينية
language-jpn = اليابانية
language-kor = الكورية
language-vie = الفيتنامية
language-hin = الهندية
language-urd = الأردية
language-per = الفارسية
language-tur = التركية
language-heb = العبرية

## Refusals. The id is "error-" and the English words, as with labels.
## Others are shown in English, within "refused".

error-there-is-no-such-page = هذه الصفحة غير موجودة.
error-there-is-no-such-record = هذه التسجيلة غير موجودة.
error-there-is-no-such-list = هذه القائمة غير موجودة.
error-tick-some-titles-first = حدّد بعض العناوين أولًا.
error-a-list-needs-a-name-of-up-to-100-characters = تحتاج القائمة إلى اسم لا يزيد على 100 حرف.
error-a-list-may-have-1-000-titles-at-most = لا تتسع القائمة لأكثر من 1,000 عنوان.
error-one-person-may-have-50-lists-delete-one-first = الحد الأقصى 50 قائمة للشخص؛ احذف واحدة أولًا.
error-this-address-has-had-enough-mail-about-lists-today = تلقى هذا البريد اليوم ما يكفي من رسائل القوائم.
error-too-many-lists-have-been-mailed-from-here-try-again-in-an-hour = أُرسلت قوائم كثيرة من هنا؛ حاول بعد ساعة.
error-too-many-searches-have-been-left-from-here-try-again-in-an-hour = حُفظت بحوث كثيرة من هنا؛ حاول بعد ساعة.
error-that-is-not-an-e-mail-address-give-one-like-reader-example-org = هذا ليس عنوان بريد إلكتروني؛ اكتب عنوانًا مثل reader@example.org.
error-this-link-has-been-used-or-is-too-old-ask-for-another = استُخدم هذا الرابط أو انتهت صلاحيته؛ اطلب رابطًا آخر.
error-the-card-or-the-password-is-wrong = رقم البطاقة أو كلمة المرور غير صحيح.
error-books-are-lent-at-the-desk-here = تُعار الكتب هنا من مكتب الإعارة.
error-only-the-first-10-000-hits-can-be-paged-through-narrow-the-search = يمكن تصفح أول 10,000 نتيجة فقط؛ ضيّق البحث.
error-the-search-took-too-long-and-was-stopped-try-a-narrower-one-or-try-again-in-a-while = استغرق البحث وقتًا طويلًا فأُوقف؛ ضيّقه أو حاول لاحقًا.
