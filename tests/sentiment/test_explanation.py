from bsnlp.sentiment import Evidence, Explanation


def test_text_stays_text_in_a_notebook():
    text = "<b>loše</b> & <script>"
    page = Explanation(text, "<i>", (Evidence("<b>loše", 0, 7, 2.0, '"x'),))._repr_html_()
    assert page.startswith("<p><b>&lt;i&gt;</b>: <span ")
    assert page.endswith('title="+2.00 &quot;x">&lt;b&gt;loše</span>&lt;/b&gt; &amp; &lt;script&gt;</p>')


def test_no_words():
    assert str(Explanation("", "neutral", ())) == "neutral: no word carried weight"
