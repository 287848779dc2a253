import type { Answer } from '../../main/contract/types.ts';
import { buildsetPath } from '../api/paths.ts';
import { navigate } from '../ui/navigate.ts';
import { showToast } from '../ui/toasts.tsx';

/** The answer to every command that asks for builds. */
type Submission = Answer<'POST /builders/:name/force'>;

/** With this URL parameter, the page of a build set with one build redirects to that build once it starts. */
export const FOLLOW = 'follow';

function followPath({ buildset }: Submission): string {
  return `${buildsetPath(buildset)}?${FOLLOW}`;
}

export function openSubmission(submission: Submission): void {
  navigate(followPath(submission));
}

export function announceSubmission(builder: string, submission: Submission): void {
  showToast({
    status: 'success',
    text: `Requested a build of ${builder}.`,
    link: { text: 'View', href: followPath(submission) },
  });
}
