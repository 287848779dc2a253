import type { BuildReference } from '../../main/model/views/fields.ts';

export function buildName({ builder, number }: BuildReference): string {
  return `${builder} #${number}`;
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Shortens a hash, a try and a revision of Arch, and spells out one of CVS, which is a time. */
export function shortRevision(revision: string): string {
  const [, base] = /^(.+)\+try\.[\da-f]{10}$/.exec(revision) ?? [];
  if (base !== undefined) return `${shortRevision(base)}+try`;
  if (/^\d{10}$/.test(revision)) return `${new Date(Number(revision) * 1000).toISOString().slice(0, 19)}Z`;
  if (/^[0-9a-f]{12,}$/i.test(revision)) return revision.slice(0, 10);
  return /--((?:base|patch|version|versionfix)-\d+)$/.exec(revision)?.[1] ?? revision;
}

/** The name in "Name <address>", or all of it if it has another form. */
export function authorName(who: string): string {
  return /^(.*\S)\s*<[^<>]*>$/.exec(who)?.[1] ?? who;
}

export function subjectOf(comments: string): string {
  const [subject = ''] = comments.trim().split(/\r?\n/, 1);
  return subject || '(no message)';
}

export function formatBytes(bytes: number, { decimals = 1 }: { decimals?: number } = {}): string {
  const units = ['B', 'KiB', 'MiB', 'GiB'];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${(bytes / 1024 ** power).toFixed(power === 0 ? 0 : decimals)} ${units[power] ?? ''}`;
}

/** The group captures, so that `split` keeps the URLs. Punctuation at the end belongs to the sentence. */
const WEB_URL = /(\bhttps?:\/\/[^\s<>"'`]*[^\s<>"'`.,;:!?)\]])/;

export function splitLinks(text: string): { text: string; isLink: boolean }[] {
  return text
    .split(WEB_URL)
    .map((part, index) => ({ text: part, isLink: index % 2 === 1 }))
    .filter((part) => part.text);
}

/** Such as "PR 12", if the branch is the ref of a pull or merge request. */
export function pullRequestName(branch: string | null): string | undefined {
  const [, kind, number = ''] = /^refs\/(pull|merge-requests)\/(\d+)\/head$/.exec(branch ?? '') ?? [];
  return kind && `${kind === 'pull' ? 'PR' : 'MR'} ${number}`;
}

/** Such as "test/sums.js:12". */
export function formatPlace({ file, line }: { file: string | null; line: number | null }): string {
  return [file, line].filter(Boolean).join(':');
}
