package dev.quadlog.storage.lmdb;

import dev.quadlog.common.QuadlogException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.SystemUtils;
import org.lmdbjava.Meta;

/**
 * LMDB's machine code. Unpacking and binding it takes a quarter of a short process's time, so that
 * can run beside other work.
 */
public final class NativeLibrary {
  private static final FutureTask<Meta.Version> LOADING = new FutureTask<>(NativeLibrary::load);
  private static final String FOLDER = "lmdbjava.extract.dir";

  private NativeLibrary() {}

  /**
   * The unpacked file is removed at once, so that it does not stay behind, however the process
   * ends.
   */
  private static Meta.Version load() throws IOException {
    if (SystemUtils.IS_OS_WINDOWS
        || System.getProperty(FOLDER) != null
        || System.getProperty("lmdbjava.native.lib") != null) {
      return Meta.version();
    }
    Path folder = Files.createTempDirectory("quadlog-lmdb");
    System.setProperty(FOLDER, folder.toString());
    try {
      return Meta.version();
    } finally {
      System.clearProperty(FOLDER);
      FileUtils.deleteQuietly(folder.toFile());
    }
  }

  private static String likelyCause() {
    String own = "; name a build of LMDB with -Dlmdbjava.native.lib=FILE";
    String[] loaders = new File("/lib").list((folder, name) -> name.startsWith("ld-musl-"));
    if (!List.of("amd64", "x86_64", "aarch64").contains(SystemUtils.OS_ARCH)) {
      return "the bundled one is not for the processor " + SystemUtils.OS_ARCH + own;
    } else if (loaders != null && loaders.length > 0) {
      return "the bundled one needs glibc, and this system has musl" + own;
    }
    return "it is unpacked to %s, which must be writable and allow programs"
        .formatted(System.getProperty(FOLDER, System.getProperty("java.io.tmpdir")));
  }

  /** Loads it on a new thread, which ends when it is loaded or has failed to. */
  public static Thread loadAhead() {
    Thread thread = new Thread(LOADING, "quadlog-lmdb");
    thread.start();
    return thread;
  }

  /** Returns once it is loaded, by this thread or another. */
  static void await() {
    LOADING.run();
    try {
      LOADING.get();
    } catch (ExecutionException e) {
      throw new QuadlogException(
          QuadlogException.Blame.STORE, "cannot load LMDB; " + likelyCause(), e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new QuadlogException(QuadlogException.Blame.CANCELLATION, "interrupted", e);
    }
  }
}
