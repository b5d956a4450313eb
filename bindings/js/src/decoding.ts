// Decodes text in the encodings that the WebAssembly module has no tables for. `stand-ins/encoding_rs` calls these.

/** The standard decodes GBK as GB18030, and Node does not. */
const DECODED_AS: Partial<Record<string, string>> = { gbk: "gb18030" };

/** Node lacks the extensions of these encodings, and gives control codes or private characters for them. */
const INCOMPLETE = ["big5", "euc-kr"];
const UNMAPPED = /[\x80-\x9f\ue000-\uf8ff]/g;

const decoders = new Map<string, TextDecoder>();

/** The standard name for a label, if this runtime has that encoding. */
export function encodingName(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** The text, unless this runtime lacks the encoding, or the bytes are malformed and `fatal` is set. */
export function decode(name: string, bytes: Uint8Array, fatal: boolean): string | undefined {
  const key = `${name} ${fatal}`;
  try {
    const decoder = decoders.get(key) ?? new TextDecoder(DECODED_AS[name] ?? name, { fatal, ignoreBOM: true });
    decoders.set(key, decoder);
    const text = decoder.decode(bytes);
    const marked = INCOMPLETE.includes(name) ? text.replace(UNMAPPED, "\ufffd") : text;
    return fatal && marked !== text ? undefined : marked;
  } catch {
    // A decoder that has failed may hold part of a character.
    decoders.delete(key);
    return undefined;
  }
}
