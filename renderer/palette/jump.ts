import { focusScreen } from '../ui/focus.ts';
import { navigate } from '../ui/navigate.ts';

/** Goes to a screen, and takes the focus there even if only the address's query changes. */
export function jump(path: string): void {
  focusScreen();
  navigate(path);
}
