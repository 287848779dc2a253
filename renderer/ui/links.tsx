import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { namedPath } from '../api/paths.ts';
import { splitLinks } from '../format/text.ts';

/** A link in text. Inside a sentence it is underlined, since colour alone does not set it apart. */
export function TextLink({ href, children }: { href: string; children: ReactNode }): ReactNode {
  return (
    <Link href={href} className="text-link hover:underline in-[p]:underline">
      {children}
    </Link>
  );
}

const KEPT_ENDING = 8;

/** A long name is cut in the middle, because the builders of a matrix differ only at the end. */
export function BuilderLink({ name }: { name: string }): ReactNode {
  const cut = name.length > 1.5 * KEPT_ENDING ? name.length - KEPT_ENDING : name.length;
  return (
    <Link
      href={namedPath('builders', name)}
      aria-label={name}
      title={name}
      className="flex min-w-0 font-medium whitespace-pre hover:underline"
    >
      <span className="overflow-hidden text-ellipsis">{name.slice(0, cut)}</span>
      {name.slice(cut)}
    </Link>
  );
}

/** A user's text, in which web addresses and nothing else become links. */
export function LinkedText({ text }: { text: string }): ReactNode {
  return splitLinks(text).map((part, index) =>
    part.isLink ? (
      <a key={index} href={part.text} target="_blank" rel="noreferrer" className="text-link underline">
        {part.text}
      </a>
    ) : (
      part.text
    ),
  );
}
