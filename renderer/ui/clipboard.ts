import { showFailure, showToast } from './toasts.tsx';

/** Copies through `execCommand`, since `navigator.clipboard` is missing where a master is served over HTTP. */
function writeClipboard(text: string): void {
  const fill = (event: ClipboardEvent): void => {
    event.preventDefault();
    event.clipboardData?.setData('text/plain', text);
  };
  document.addEventListener('copy', fill);
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- Nothing replaces it outside secure contexts.
  const isCopied = document.execCommand('copy');
  document.removeEventListener('copy', fill);
  if (!isCopied) throw new Error('The browser did not allow copying. Try again.');
}

export async function copy(what: string, text: string | Promise<string>): Promise<void> {
  try {
    writeClipboard(await text);
    showToast({ status: 'success', text: `Copied ${what}.` });
  } catch (error) {
    showFailure(error);
  }
}
