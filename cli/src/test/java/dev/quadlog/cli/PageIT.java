package dev.quadlog.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import java.util.logging.Level;
import org.apache.jena.vocabulary.RDF;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/**
 * The query page in headless Chromium. {@code -Dquadlog.screenshot=FILE} takes the README's
 * picture.
 */
class PageIT {
  private static final File DRIVER = new File("/usr/bin/chromedriver");
  private static final String MARKUP = "<img src=x onerror=document.title=1>";

  @TempDir Path directory;
  private ChromeDriver browser;

  @Test
  void queriesExplainsAndProves() throws Exception {
    assumeTrue(
        DRIVER.exists() || Boolean.getBoolean("quadlog.browser"), "chromedriver is not installed");
    Shell shell = Shell.in(directory);
    shell.out("load", "db", "data/rivers.ttl", "data/waters.ttl");
    shell.out("rules", "add", "db", "owl2-rl");
    ChromeOptions options =
        new ChromeOptions()
            .setBinary("/usr/bin/chromium")
            .addArguments(
                "--headless",
                "--no-sandbox",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--window-size=1280,900",
                "--user-data-dir=" + directory.resolve("profile"));
    try (Served server = Served.start(shell, "--allow-update")) {
      browser =
          new ChromeDriver(
              new ChromeDriverService.Builder().usingDriverExecutable(DRIVER).build(), options);
      try {
        browser.get(server.url());
        explore();
        server.update(
            "INSERT DATA { <e:s> a '%1$s' ; <e:p> '%1$s', '%1$s'^^<%2$sHTML>, '%1$s'@en }"
                .formatted(MARKUP, RDF.uri));
        showsMarkupAsText();
        assertThat(browser.manage().logs().get("browser").getAll())
            .as("blocked or failed requests, and script errors")
            .filteredOn(entry -> entry.getLevel().equals(Level.SEVERE))
            // YASGUI's sanitiser parses values in a document where nothing loads or runs.
            .filteredOn(entry -> !entry.getMessage().contains("inline event handler"))
            .isEmpty();
      } finally {
        browser.quit();
      }
    }
  }

  private void explore() throws Exception {
    await("#store", ":Tributary");
    await("#store", "owl2-rl");
    await(".CodeMirror", "PREFIX : <http://example.org/>");
    run(
        "PREFIX : <http://example.org/>\n"
            + "SELECT ?sea (COUNT(*) AS ?rivers) (SUM(?km) AS ?length) {\n"
            + "  ?sea a :Sea .\n"
            + "  ?river :flowsInto+ ?sea ; :km ?km\n"
            + "} GROUP BY ?sea ORDER BY DESC(?length)");
    await(".yasr", "3592");
    open("plan");
    await("#plan", "2 rows in");
    String screenshot = System.getProperty("quadlog.screenshot");
    if (screenshot != null) {
      Files.write(Path.of(screenshot), browser.getScreenshotAs(OutputType.BYTES));
    }
    open("datalog");
    await("#datalog", "triple(River, :km, Km)");
    prove(":Saar :feeds :Rhine");
    await("#proof", ":flowsInto(:Moselle, :Rhine)");
  }

  private void showsMarkupAsText() throws Exception {
    open("store");
    await("#store", MARKUP);
    open("plan");
    run("SELECT ?o { <e:s> ?p ?o FILTER (STR(?o) = '" + MARKUP + "') }");
    await(".yasr", "onerror");
    await("#plan", MARKUP);
    prove("<e:s> <e:p> \"" + MARKUP + "\"");
    await("#proof", MARKUP);
    assertThat(browser.findElements(By.cssSelector("img[src=x]"))).isEmpty();
    assertThat(browser.getTitle()).isEqualTo("Quadlog");
  }

  private void run(String query) {
    browser.executeScript(
        "document.querySelector('.CodeMirror').CodeMirror.setValue(arguments[0])", query);
    browser.findElement(By.className("yasqe_queryButton")).click();
  }

  private void open(String panel) {
    browser.findElement(By.cssSelector("aside [aria-controls=" + panel + "]")).click();
  }

  private void prove(String fact) {
    open("why");
    browser.findElement(By.name("fact")).clear();
    browser.findElement(By.name("fact")).sendKeys(fact + "\n");
  }

  private void await(String selector, String text) throws InterruptedException {
    Supplier<String> shown =
        () ->
            (String)
                browser.executeScript(
                    "return document.querySelector(arguments[0])?.innerText ?? ''", selector);
    for (int tries = 0; tries < 300 && !shown.get().contains(text); tries++) {
      Thread.sleep(100);
    }
    assertThat(shown.get()).contains(text);
  }
}
