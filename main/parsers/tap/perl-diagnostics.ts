import { Excerpt } from '../excerpt.ts';

const MAX_DIAGNOSTICS = 1000;
const MAX_LENGTH = 8 * 1024;

const FAILED_TEST = /^\s*#\s+Failed test(?: '(.*)'$)?/;
const PLACE = /\bat (\S+) line \d+/;

interface PerlDiagnostic {
  readonly text: Excerpt;
  readonly test?: string;
  file?: string;
}

/** What Perl's tests print on stderr. It has no fixed order with stdout, so it is matched by what it names. */
export class PerlDiagnostics {
  private readonly byFile = new Map<string, PerlDiagnostic[]>();
  private count = 0;
  private current: PerlDiagnostic | undefined;

  read(text: string): void {
    const failure = FAILED_TEST.exec(text);
    const isComment = text.trimStart().startsWith('#');
    if (failure || !isComment || !this.current || text.includes('# Looks like '))
      this.current = { text: new Excerpt(MAX_LENGTH), test: failure?.[1] };
    this.current.text.addLine(text.replace(/^\s*# ?/, ''));

    const file = PLACE.exec(text)?.[1];
    if (!file || this.current.file || this.count >= MAX_DIAGNOSTICS) return;
    this.current.file = file;
    this.count += 1;
    this.byFile.set(file, [...(this.byFile.get(file) ?? []), this.current]);
  }

  /** Takes the diagnostic of one test. Each is returned only once, since tests may share a name. */
  takeAbout(file: string, test: string): string | undefined {
    const diagnostics = this.byFile.get(file) ?? [];
    const index = diagnostics.findIndex((diagnostic) => diagnostic.test === test);
    return index < 0 ? undefined : diagnostics.splice(index, 1)[0]?.text.text;
  }

  allAbout(file: string): string | undefined {
    const all = new Excerpt();
    for (const { text } of this.byFile.get(file) ?? []) if (!all.isFull) all.addLine(text.text ?? '');
    return all.text;
  }
}
