import type { ReactNode } from 'react';
import type { TestName } from '../../main/model/findings.ts';
import { Badge } from '../ui/badge.tsx';
import { useMutes } from './queries.ts';

/** For a test that failed while it was muted. Its mute may have ended since. */
export function MutedBadge({ builder, test }: { builder: string; test: TestName }): ReactNode {
  const isMuted = useMutes().data?.some(
    (mute) => mute.suite === test.suite && mute.name === test.name && (mute.builder ?? builder) === builder,
  );
  return <Badge>{isMuted === false ? 'was muted' : 'muted'}</Badge>;
}
