/** Spells out control characters, which a terminal would obey. */
export const printable = (text: string) =>
  text.replace(
    /\p{Cc}/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
