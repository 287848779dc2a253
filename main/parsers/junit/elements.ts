import type { TestResult } from '../../model/findings.ts';
import { type Attributes, TestCase } from './test-case.ts';

const MAX_DEPTH = 100;
/** A suite's name is repeated for each of its tests. */
const MAX_SUITE_LENGTH = 4096;

export class UnreadableReport extends Error {}

/** The suite and the test case that an element is inside. */
interface Scope {
  readonly suite?: Suite;
  readonly test?: TestCase;
  /** The child of `test` that text belongs to. */
  readonly part?: string;
  readonly onClose?: () => void;
}

interface Suite {
  readonly name: string;
  cases: number;
  /** Bazel puts the output of a suite's only case after that case, so the first one waits. */
  first?: TestCase;
}

/** Finds test cases among the elements, at any depth. The totals in a report are often wrong, and are ignored. */
export class JunitElements {
  isJunit = false;
  private readonly scopes: Scope[] = [];

  constructor(private readonly add: (test: TestResult) => void) {}

  open(qualifiedName: string, attributes: Attributes): void {
    if (this.scopes.length >= MAX_DEPTH)
      throw new UnreadableReport(`nests elements deeper than the limit of ${MAX_DEPTH}`);
    const element = qualifiedName.slice(qualifiedName.indexOf(':') + 1);
    const { onClose, ...outer } = this.scopes.at(-1) ?? {};
    this.scopes.push(this.enter(element, attributes, outer));
  }

  text(text: string): void {
    const { test, part } = this.scopes.at(-1) ?? {};
    if (part) test?.addText(part, text);
  }

  close(): void {
    this.scopes.pop()?.onClose?.();
  }

  /** Of a case that was cut short, only a failure is certain. */
  abandon(): void {
    for (const { test, onClose } of this.scopes.splice(0).reverse()) {
      if (!test || test.status === 'failed') onClose?.();
    }
  }

  private enter(element: string, attributes: Attributes, outer: Scope): Scope {
    if (element === 'testsuites' || element === 'testsuite') {
      this.isJunit = true;
      this.release(outer.suite);
      // CTest's name for a suite that has none.
      const name = attributes.name === '(empty)' ? undefined : attributes.name?.slice(0, MAX_SUITE_LENGTH);
      const suite = { name: name ?? outer.suite?.name ?? '', cases: 0 };
      return { suite, onClose: () => this.release(suite) };
    }
    if (element === 'testcase') {
      this.isJunit = true;
      return this.enterCase(attributes, outer.suite);
    }
    if (outer.part) outer.test?.separateOutput();
    if (outer.part || !TestCase.isPart(element)) return outer;

    // A failure outside any case, such as in the suite's set-up, must not go unlisted.
    const isStray = !outer.test && outer.suite && (element === 'failure' || element === 'error');
    const scope = isStray ? this.enterCase({ name: outer.suite.name }, outer.suite) : outer;
    const test = scope.test ?? (element === 'skipped' ? undefined : outer.suite?.first);
    test?.openPart(element, attributes);
    return { ...scope, test, part: element };
  }

  private enterCase(attributes: Attributes, suite: Suite | undefined): Scope {
    this.release(suite);
    const test = new TestCase(attributes, suite?.name ?? '');
    const onClose = (): void => {
      if (suite && ++suite.cases === 1) suite.first = test;
      else this.add(test.result());
    };
    return { suite, test, onClose };
  }

  private release(suite: Suite | undefined): void {
    if (!suite?.first) return;
    this.add(suite.first.result());
    suite.first = undefined;
  }
}
