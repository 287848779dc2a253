import type { TestResult } from '../../model/findings.ts';
import { Excerpt } from '../excerpt.ts';
import type { AddTest, Attributes, Elements } from './report.ts';

/** An element that has a result, with the text of the elements inside it. */
export interface ResultElement {
  readonly element: string;
  readonly attributes: Attributes;
  readonly parent: ResultElement | undefined;
  text(field: string): string | undefined;
}

export interface XmlFormat {
  /** The elements that may have a result. */
  readonly elements: readonly string[];
  /** The texts inside them that matter. */
  readonly fields: readonly string[];
  /** Names the field that an element begins, where that is not simply the element's name. */
  fieldOf?(element: string, attributes: Attributes): string | undefined;
  /** A group's result is listed only if it is a failure, and none of its tests has failed. */
  resultOf(element: ResultElement): (TestResult & { isGroup?: boolean }) | undefined;
}

interface OpenResult extends ResultElement {
  readonly texts: Map<string, Excerpt>;
  readonly before: { tests: number; failures: number };
}

/** Finds the tests of a format whose results are elements, which may hold other results. */
export class NestedResults implements Elements {
  readonly isReport = true;
  private readonly scopes: { result?: OpenResult; isOwn?: boolean; field?: Excerpt }[] = [];
  private readonly listed = { tests: 0, failures: 0 };

  constructor(
    private readonly format: XmlFormat,
    private readonly add: AddTest,
  ) {}

  open(element: string, attributes: Attributes): void {
    const { result: parent, field } = this.scopes.at(-1) ?? {};
    if (this.format.elements.includes(element)) {
      const texts = new Map<string, Excerpt>();
      const text = (name: string): string | undefined => texts.get(name)?.text;
      this.scopes.push({
        result: { element, attributes, parent, texts, text, before: { ...this.listed } },
        isOwn: true,
      });
      return;
    }
    const name = this.format.fieldOf?.(element, attributes) ?? element;
    const own = this.format.fields.includes(name) ? (parent?.texts.get(name) ?? new Excerpt()) : undefined;
    if (own) parent?.texts.set(name, own);
    own?.endLine();
    this.scopes.push({ result: parent, field: own ?? field });
  }

  text(text: string): void {
    this.scopes.at(-1)?.field?.add(text);
  }

  close(isCutShort = false): void {
    const { result, isOwn } = this.scopes.pop() ?? {};
    const found = result && isOwn && this.format.resultOf(result);
    if (!found) return;
    const { isGroup = false, ...test } = found;
    const isOnlyIfFailed = isGroup || isCutShort || this.listed.tests > result.before.tests;
    if (isOnlyIfFailed && (test.status !== 'failed' || this.listed.failures > result.before.failures)) return;
    this.listed.tests += 1;
    if (test.status === 'failed') this.listed.failures += 1;
    this.add(test);
  }

  end(): void | Promise<void> {
    while (this.scopes.length > 0) this.close(true);
  }
}
