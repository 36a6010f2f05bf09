package dev.quadlog.storage.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.StoreFiles;
import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URLEncoder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.IntSupplier;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the documents of an input: a file's own, or the RDF files in a directory, a zip or a tar
 * archive.
 */
final class Unpacker {
  private static final int TAR_SIGNATURE = 512;

  /** An archive may hold itself. */
  private static final int MAX_NESTING = 8;

  private static final Pattern HIDDEN = Pattern.compile("(^|[/\\\\])(\\.[^./\\\\]|__MACOSX)");

  private final RdfInput input;
  private final LoadListener listener;
  private final IntSupplier numbers;
  private final Handler handler;
  private long size;
  private long bytesBefore;
  private LongSupplier bytesOfFile = () -> 0;
  private int documents;

  /** Reads a document. */
  interface Handler {
    void read(Document document, DoubleSupplier progress) throws IOException;
  }

  Unpacker(RdfInput input, LoadListener listener, IntSupplier numbers, Handler handler) {
    this.handler = handler;
    this.numbers = numbers;
    this.input = input;
    this.listener = listener;
  }

  /** The part of the stored bytes that has been read, or NaN if their number is unknown. */
  private double progress() {
    return size == 0
        ? Double.NaN
        : (double) (bytesBefore + bytesOfFile.getAsLong()) / (double) size;
  }

  void unpack() {
    Path file = input.file();
    if (file == null) {
      unpack(
          input.name(),
          iri(Path.of("")),
          CloseShieldInputStream.wrap(requireNonNull(input.stream())),
          null,
          0);
    } else {
      boolean directory = Files.isDirectory(file);
      List<Path> files = directory ? filesIn(file) : List.of(file);
      size = files.stream().mapToLong(each -> each.toFile().length()).sum();
      files.forEach(each -> unpack(each, directory ? 1 : 0));
    }
    if (documents == 0) {
      throw new QuadlogException(input.name() + " holds no RDF file");
    }
  }

  private static List<Path> filesIn(Path directory) {
    try (Stream<Path> all = Files.walk(directory, FileVisitOption.FOLLOW_LINKS)) {
      return all.filter(file -> !HIDDEN.matcher(directory.relativize(file).toString()).find())
          .filter(file -> Files.isRegularFile(file) || !Files.exists(file))
          .filter(file -> !StoreFiles.includes(file))
          .sorted()
          .toList();
    } catch (IOException e) {
      throw QuadlogException.of("cannot read " + directory, e);
    } catch (UncheckedIOException e) {
      throw QuadlogException.of("cannot read all of " + directory, requireNonNull(e.getCause()));
    }
  }

  private static String iri(Path file) {
    return file.toAbsolutePath().normalize().toUri().toString();
  }

  private void unpack(Path file, int depth) {
    // Unlike a channel's stream, this one can read from a pipe that has a name.
    try (BoundedInputStream raw =
        BoundedInputStream.builder()
            .setInputStream(new FileInputStream(StoreFiles.checked(file).toFile()))
            .get()) {
      bytesOfFile = raw::getCount;
      unpack(file.toString(), iri(file), raw, file, depth);
      bytesBefore += file.toFile().length();
    } catch (IOException e) {
      throw QuadlogException.of("cannot read " + file, e);
    }
  }

  private void unpack(String name, String base, InputStream raw, @Nullable Path file, int depth) {
    if (depth > MAX_NESTING) {
      throw new QuadlogException(name + ": the archives are nested too deeply");
    }
    BufferedInputStream stored = new BufferedInputStream(raw, 1 << 16);
    try (BufferedInputStream content = Decompression.open(stored)) {
      content.mark(TAR_SIGNATURE);
      byte[] head = content.readNBytes(TAR_SIGNATURE);
      content.reset();
      if (ZipArchiveInputStream.matches(head, head.length)) {
        boolean inPlace = file != null && Files.isRegularFile(file) && content.equals(stored);
        try (SeekableByteChannel zip = inPlace ? FileChannel.open(file) : copy(content)) {
          unzip(name, base, zip, depth + 1);
        }
      } else if (TarArchiveInputStream.matches(head, head.length)) {
        untar(name, base, content, depth + 1);
      } else {
        read(
            Document.of(numbers.getAsInt(), name, base, file, content, input.options()), depth > 0);
      }
    } catch (IOException e) {
      throw QuadlogException.of("cannot read " + name, e);
    }
  }

  private void read(Document document, boolean member) throws IOException {
    if (member && !SyntaxGuess.isRdf(document)) {
      listener.warning("left out " + document.name() + ", which does not look like an RDF file");
    } else {
      documents++;
      handler.read(document, this::progress);
    }
  }

  /** Only the directory at its end shows that a zip archive is whole. */
  private static SeekableByteChannel copy(InputStream zip) throws IOException {
    FileChannel copy =
        FileChannel.open(
            Files.createTempFile("quadlog", ".zip"),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
    try {
      zip.transferTo(Channels.newOutputStream(copy));
      return copy;
    } catch (IOException | RuntimeException e) {
      copy.close();
      throw e;
    }
  }

  private void unzip(String name, String base, SeekableByteChannel channel, int depth)
      throws IOException {
    try (ZipFile zip = openZip(channel)) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntriesInPhysicalOrder())) {
        if (!entry.isDirectory() && !entry.isUnixSymlink()) {
          try (CheckedInputStream content =
              new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
            member(name, base, entry.getName(), content, depth);
            content.transferTo(OutputStream.nullOutputStream());
            if (content.getChecksum().getValue() != entry.getCrc()) {
              throw new IOException("the checksum of " + entry.getName() + " is wrong");
            }
          }
        }
      }
    }
  }

  private static ZipFile openZip(SeekableByteChannel channel) throws IOException {
    try {
      return ZipFile.builder().setSeekableByteChannel(channel).get();
    } catch (IOException e) {
      throw new IOException("the zip archive is cut short or damaged", e);
    }
  }

  private void untar(String name, String base, InputStream content, int depth) throws IOException {
    TarArchiveInputStream tar = new TarArchiveInputStream(content, UTF_8.name());
    long end = 0;
    for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
      end = tar.getBytesRead() + (entry.isSparse() ? 0 : entry.getSize());
      if (entry.isFile() && !entry.isSymbolicLink() && !entry.isLink()) {
        member(name, base, entry.getName(), tar, depth);
      }
    }
    // An archive ends in two empty records.
    if (tar.getBytesRead() < end + 2 * TAR_SIGNATURE) {
      throw new IOException("the tar archive is cut short");
    }
    content.transferTo(OutputStream.nullOutputStream());
  }

  private void member(String archive, String base, String path, InputStream content, int depth) {
    if (!HIDDEN.matcher(path).find()) {
      String escaped = URLEncoder.encode(path, UTF_8).replace("+", "%20").replace("%2F", "/");
      unpack(
          archive + "/" + path,
          base + "/" + escaped,
          CloseShieldInputStream.wrap(content),
          null,
          depth);
    }
  }
}
