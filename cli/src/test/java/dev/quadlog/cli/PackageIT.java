package dev.quadlog.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What {@code mvn package} ships, away from the checkout and on each JDK of the machine. */
class PackageIT {
  @TempDir Path directory;
  private Shell shell;

  static Stream<String> jdks() throws IOException {
    Path own = Path.of(System.getProperty("java.home")).toRealPath();
    Set<String> homes = new TreeSet<>(Set.of(own.toString()));
    try (Stream<Path> beside = Files.list(own.getParent())) {
      for (Path home :
          beside
              .filter(
                  each ->
                      Files.exists(each.resolve("bin/javac"))
                          && Files.exists(each.resolve("release")))
              .toList()) {
        if (Files.readString(home.resolve("release"))
            .matches("(?s).*JAVA_VERSION=\"(1[7-9]|[2-9]\\d).*")) {
          homes.add(home.toRealPath().toString());
        }
      }
    }
    return homes.stream();
  }

  private static Path built(String ending) throws IOException {
    try (Stream<Path> files = Files.list(Shell.HOME.resolve("cli/target"))) {
      Optional<Path> file = files.filter(each -> each.toString().endsWith(ending)).findAny();
      assumeTrue(
          file.isPresent() || System.getProperty("quick") == null, "-Dquick builds no package");
      return file.orElseThrow();
    }
  }

  private String run(String... command) throws Exception {
    Shell.Result result = shell.startCommand(List.of(command)).await();
    assertThat(result.status()).as(result.err()).isZero();
    return result.out();
  }

  @ParameterizedTest
  @MethodSource("jdks")
  void archiveJarAndLibraryWork(String jdk) throws Exception {
    Path home = Files.createDirectory(directory.resolve("my quadlog"));
    shell = new Shell(home, home.resolve("bin/quadlog"), Map.of("JAVA_HOME", jdk));
    run("tar", "xzf", built(".tar.gz").toString(), "--strip-components=1");
    assertThat(shell.out("--version")).matches("quadlog \\d\\S+ \\(store format \\d+\\)\n");
    assertThat(home.resolve("share/man/man1/quadlog-serve.1")).content().contains("allow\\-update");
    assertThat(home.resolve("share/bash-completion/completions/quadlog"))
        .content()
        .contains("--allow-update");
    assertThat(home.resolve("NOTICES.txt")).content().contains("Apache Jena");
    assertThat(home.resolve("THIRD-PARTY.txt")).content().contains("lmdbjava");

    Matcher example =
        Pattern.compile("(?s)```java\n(.*?)```")
            .matcher(Files.readString(home.resolve("README.md")));
    assertThat(example.find()).isTrue();
    Files.writeString(home.resolve("Example.java"), example.group(1));
    assertThat(run(jdk + "/bin/java", "-cp", "lib/*", "Example.java"))
        .isEqualTo("http://example.org/BlackSea\nhttp://example.org/Danube\n");

    Path jar = Files.copy(built("-all.jar"), directory.resolve("alone.jar"));
    run(jdk + "/bin/java", "-jar", jar.toString(), "rules", "add", "db", "rdfs");
    try (Served server = Served.start(shell)) {
      assertThat(server.query("ASK { ?s a <http://example.org/Sea> }").body()).contains("true");
      assertThat(server.job().err()).content().hasLineCount(1);
    }
  }
}
