import type { ReactNode } from 'react';
import { Screen } from '../ui/screen.tsx';
import { Choice } from '../ui/toolbar.tsx';
import { useParameter } from '../ui/use-parameter.ts';
import { FlakyTests } from './flaky-tests.tsx';
import { MutedTests } from './muted-tests.tsx';
import { ProblemList } from './problem-list.tsx';

const LISTS = [
  { value: '', text: 'Open', content: <ProblemList key="open" state="open" /> },
  { value: 'resolved', text: 'Resolved', content: <ProblemList key="resolved" state="resolved" /> },
  { value: 'flaky', text: 'Flaky tests', content: <FlakyTests /> },
  { value: 'muted', text: 'Muted tests', content: <MutedTests /> },
] as const;

export function ProblemsScreen(): ReactNode {
  const [chosen, choose] = useParameter('show');
  const list = LISTS.find(({ value }) => value === chosen) ?? LISTS[0];
  return (
    <Screen
      title="Problems"
      actions={<Choice label="Show" value={list.value} options={LISTS} onChange={choose} />}
    >
      {list.content}
    </Screen>
  );
}
