import {
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "dotenv";
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { changeEnvFile, withChanges } from "../../../bin/setup/env-file.ts";

const root = mkdtempSync(join(tmpdir(), "feedkeep-"));
afterAll(() => rmSync(root, { recursive: true }));

function fileWith(content: string | Buffer): string {
  const path = join(mkdtempSync(join(root, "env-")), ".env");
  writeFileSync(path, content, { mode: 0o644 });
  return path;
}

describe("changing the text of .env", () => {
  it.each([
    ["", "A=new\n"],
    ["B=1", "B=1\nA=new\n"],
    ["# A=old\r\nB=1\r\n", "# A=old\r\nB=1\r\nA=new\r\n"],
    ["export A = 'old' # mine\nB=1\n", "export A =new # mine\nB=1\n"],
    ["A=old#secret # mine\n", "A=new # mine\n"],
    ["A=\nB=1\nA=again\n", "A=new\nB=1\nA=new\n"],
    ['KEY="one\nA=inside\n"\n', 'KEY="one\nA=inside\n"\nA=new\n'],
  ])("turns %j into %j", (before, after) => {
    expect(withChanges(before, { A: "new" })).toBe(after);
  });

  it("leaves every other setting as the bot reads it", () => {
    const value = fc.constantFrom("", "x", " x y ", '"x # y"', "'x'", '"1\nA=2"', "x # note", "x#y", "`x`");
    const line = fc.oneof(
      fc.constantFrom("", "# A=1", "  ", "stray words"),
      fc
        .tuple(fc.constantFrom("", "export ", " "), fc.constantFrom("A=", "B=", "AB =", "C="), value)
        .map((parts) => parts.join("")),
    );
    fc.assert(
      fc.property(fc.array(line), fc.constantFrom("\n", "\r\n", "\r"), (lines, lineEnd) => {
        const text = lines.join(lineEnd);
        const { C: _, ...kept } = parse(text);
        expect(parse(withChanges(text, { A: "new", C: null }))).toEqual({ ...kept, A: "new" });
      }),
      { seed: 1 },
    );
  });
});

describe("writing .env", () => {
  it("leaves one file, which only its owner can read", () => {
    const path = fileWith("B=1\n");
    changeEnvFile(path, { A: "new" });
    expect([readdirSync(join(path, "..")), statSync(path).mode & 0o777]).toEqual([[".env"], 0o600]);
  });

  it.each([
    ["UTF-16", Buffer.from("\ufeffA=old\r\n# Café\r\n", "utf16le"), "utf8"],
    ["UTF-8 with a byte-order mark", Buffer.from("\ufeffA=old\r\n# Café\r\n"), "utf8"],
    ["Windows-1252", Buffer.from("A=old\r\n# Café\r\n", "latin1"), "latin1"],
  ] as const)("keeps the text of a file in %s", (_, bytes, encoding) => {
    const path = fileWith(bytes);
    changeEnvFile(path, { A: "new" });
    expect(readFileSync(path, encoding)).toBe("A=new\r\n# Café\r\n");
  });

  it("quotes a value that needs it, and writes it as UTF-8", () => {
    const path = fileWith("");
    changeEnvFile(path, { A: "ż #1" });
    expect(readFileSync(path, "utf8")).toBe("A='ż #1'\n");
  });

  it("writes through a link", () => {
    const [target, link] = [fileWith("B=1\n"), join(root, "link")];
    symlinkSync(target, link);
    changeEnvFile(link, { A: "new" });
    expect([lstatSync(link).isSymbolicLink(), readFileSync(target, "utf8")]).toEqual([true, "B=1\nA=new\n"]);
  });

  it("says what to do when it cannot write", () => {
    expect(() => changeEnvFile(join(root, "none", ".env"), { A: "new" })).toThrow(/^Cannot write .*in a folder that/);
  });
});
