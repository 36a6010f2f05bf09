package dev.quadlog.common;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;

/** Lets a file that replaces another keep its owner and mode. */
public final class FileRights {
  private FileRights() {}

  /**
   * Gives a file the mode of a model, and its group and owner as far as this user may. Nothing
   * happens if the model is absent, or the system has no such rights. Neither file is opened.
   */
  public static void copy(Path model, Path file) throws IOException {
    PosixFileAttributeView view = Files.getFileAttributeView(file, PosixFileAttributeView.class);
    if (view == null || !Files.exists(model)) {
      return;
    }
    PosixFileAttributes wanted = Files.readAttributes(model, PosixFileAttributes.class);
    PosixFileAttributes present = view.readAttributes();
    if (!present.permissions().equals(wanted.permissions())) {
      view.setPermissions(wanted.permissions());
    }
    try {
      view.setGroup(wanted.group());
      view.setOwner(wanted.owner());
    } catch (FileSystemException notPermitted) {
      // Only root can give a file away. The mode and the group keep it as open as it was.
    }
  }
}
