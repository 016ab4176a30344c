/** Null as soon as the body exceeds `maxBytes`, whatever its Content-Length says. */
export async function readBody({ body }: Request, maxBytes: number): Promise<Buffer<ArrayBuffer> | null> {
  const chunks: Uint8Array[] = [];
  const reader = body?.getReader();
  for (let bytes = 0, part = await reader?.read(); part?.value; part = await reader?.read()) {
    bytes += part.value.length;
    if (bytes > maxBytes) return null;
    chunks.push(part.value);
  }
  return Buffer.concat(chunks);
}

/** The one form that takes a file. Its route reads the body itself, once it knows who is asking. */
export const UPLOAD_PATH = "/following/import";
/** Room for the boundaries and headers around a file. */
const MULTIPART_OVERHEAD_BYTES = 4096;

/** The file in a multipart form's field. */
export async function readFile(
  request: Request,
  name: string,
  maxBytes: number,
): Promise<Uint8Array | "too-large" | "missing"> {
  const body = await readBody(request, maxBytes + MULTIPART_OVERHEAD_BYTES);
  if (!body) return "too-large";
  const headers = { "Content-Type": request.headers.get("Content-Type") ?? "" };
  const form = await new Response(body, { headers }).formData().catch(() => null);
  const file = form?.get(name);
  if (!file || typeof file === "string" || (!file.name && file.size === 0)) return "missing";
  return file.size > maxBytes ? "too-large" : new Uint8Array(await file.arrayBuffer());
}
