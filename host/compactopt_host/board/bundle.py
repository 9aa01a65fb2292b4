"""The package as one text file. mpremote and ampy spend most of their time on each file and each odd byte."""

import base64
import zlib
from pathlib import Path

NAME = "compactopt.bundle"
# Run on the board, with `lib` and `deflated` set. The old package goes only once the new one has arrived, and
# it goes whole, because an old .py would shadow a new .mpy.
UNPACK = """import os,binascii
def rm(p):
 if os.stat(p)[0]&0x4000:
  for n in os.listdir(p):rm(p+'/'+n)
  os.rmdir(p)
 else:os.remove(p)
def unpack(text):
 with open(text) as f,open(text+'2','wb') as g:
  for line in f:g.write(binascii.a2b_base64(line))
 rm(text)
 if 'compactopt' in os.listdir(lib):rm(lib+'/compactopt')
 with open(text+'2','rb') as f:
  if deflated:
   import deflate
   f=deflate.DeflateIO(f,deflate.ZLIB)
  while line:=f.readline():
   name,size=line.decode().split()
   if size=='/':os.mkdir(lib+'/'+name)
   else:
    with open(lib+'/'+name,'wb') as g:g.write(f.read(int(size)))
 rm(text+'2')
unpack(lib+'/compactopt.bundle')"""


def write_bundle(package: Path, deflated: bool) -> Path:
    data = b""
    for path in [package, *sorted(package.rglob("*"))]:
        content = path.read_bytes() if path.is_file() else b""
        name = path.relative_to(package.parent).as_posix()
        data += f"{name} {len(content) if path.is_file() else '/'}\n".encode() + content
    if deflated:
        data = zlib.compress(data, 9, wbits=13)  # the board needs a window of 8 KB
    bundle = package.with_name(NAME)
    bundle.write_bytes(
        b"".join(base64.b64encode(data[at : at + 768]) + b"\n" for at in range(0, len(data), 768))
    )
    return bundle
