import DOMPurify from 'dompurify';
import MarkdownIt from 'markdown-it';
import { full as emoji } from 'markdown-it-emoji';

// Smileys such as ":)" are left alone, as on GitHub.
const parser = new MarkdownIt({ html: true, linkify: true }).use(emoji, { shortcuts: {} });

/** None of these takes input, or can be styled to cover the page. Images are replaced below. */
const ALLOWED_TAGS = (
  'h1 h2 h3 h4 h5 h6 p br hr div span blockquote pre code kbd samp b strong i em s del ins sub sup a img ' +
  'ul ol li dl dt dd table caption thead tbody tfoot tr th td details summary'
).split(' ');
const ALLOWED_ATTR = ['href', 'src', 'alt', 'title', 'align', 'colspan', 'rowspan', 'start', 'open'];
const WEB_ADDRESS = /^https?:\/\//i;

/** Renders a user's Markdown, with the HTML that is safe. */
export function renderMarkdown(markdown: string): DocumentFragment {
  // The policy on content forbids `style`, in which the parser gives a column's alignment.
  const html = parser.render(markdown).replace(/(<t[hd]) style="text-align:(\w+)"/g, '$1 align="$2"');
  const fragment =
    DOMPurify.sanitize(html, {
      ALLOWED_TAGS,
      ALLOWED_ATTR,
      ALLOW_ARIA_ATTR: false,
      ALLOW_DATA_ATTR: false,
      RETURN_DOM_FRAGMENT: true,
    }) ?? new DocumentFragment();
  // The fragment belongs to a document that loads nothing, until it is put on the page.
  for (const image of fragment.querySelectorAll('img')) image.replaceWith(linkTo(image));
  for (const link of fragment.querySelectorAll('a')) {
    if (!WEB_ADDRESS.test(link.getAttribute('href') ?? '')) link.removeAttribute('href');
    link.target = '_blank';
    link.rel = 'noreferrer';
  }
  return fragment;
}

/** Replaces an image with a link to it, since loading it would tell its server who reads the page. */
function linkTo(image: HTMLImageElement): HTMLElement {
  const isInLink = image.closest('a') !== null;
  const link = image.ownerDocument.createElement(isInLink ? 'span' : 'a');
  if (!isInLink) link.setAttribute('href', image.getAttribute('src') ?? '');
  link.textContent = image.alt || 'image';
  return link;
}
