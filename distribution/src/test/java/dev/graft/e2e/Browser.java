package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.UnexpectedAlertBehaviour;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.remote.RemoteWebDriver;

/** One headless Chromium for a test class. A script error or a breach of the security policy fails the test. */
final class Browser implements BeforeAllCallback, AfterEachCallback, AfterAllCallback {
    private ChromeDriverService service;
    private RemoteWebDriver driver;

    @Override
    public void beforeAll(ExtensionContext context) throws IOException {
        ChromeOptions options = new ChromeOptions()
                .setBinary(onPath("chromium", "chromium-browser", "google-chrome"))
                .addArguments("--headless", "--window-size=1280,900", "--disable-gpu", "--disable-quic")
                .addArguments("--no-first-run", "--disable-background-networking", "--disable-component-update")
                .addArguments("--disable-sync", "--disable-dev-shm-usage");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        options.setExperimentalOption("prefs", Map.of("intl.accept_languages", "en-US"));
        options.setUnhandledPromptBehaviour(UnexpectedAlertBehaviour.ACCEPT);
        options.setCapability(ChromeOptions.LOGGING_PREFS, Map.of(LogType.BROWSER, "WARNING"));
        service = new ChromeDriverService.Builder()
                .usingDriverExecutable(onPath("chromedriver"))
                .withTimeout(Duration.ofSeconds(60))
                .build();
        service.start();
        driver = new RemoteWebDriver(service.getUrl(), options, false);
    }

    private static File onPath(String... names) {
        return Stream.of(names)
                .flatMap(name -> Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
                        .map(folder -> Path.of(folder, name)))
                .filter(Files::isExecutable)
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(names[0] + " is not on the PATH; ./check installs it"))
                .toFile();
    }

    @Override
    public void afterEach(ExtensionContext context) {
        List<String> complaints = complaints();
        driver.get("about:blank");
        assertThat(complaints).isEmpty();
    }

    @Override
    public void afterAll(ExtensionContext context) {
        if (driver != null) {
            driver.quit();
        }
        if (service != null) {
            service.stop();
        }
    }

    /** Returns what the browser has logged since the last call, but for refusals that pages or a sign-out bring. */
    List<String> complaints() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .map(LogEntry::getMessage)
                .filter(message -> !message.matches("\\S+/(api/v1/\\S+|console/icon.svg) - Failed to load resource.*"))
                .toList();
    }

    void open(String url) {
        driver.get(url);
    }

    String url() {
        return driver.getCurrentUrl();
    }

    Object script(String source, Object... arguments) {
        return driver.executeScript(source, arguments);
    }

    /** Follows the links to a page, and to one thing in the list at its side. */
    void visit(String page, String... name) {
        click("#to-" + page);
        awaitCount("main > [data-page=" + page + "]:only-child:not([hidden])", 1);
        for (String chosen : name) {
            click("#choose-" + chosen);
            retry(() -> assertThat(driver.getTitle()).startsWith(chosen + " "));
        }
    }

    void click(String selector) {
        with(selector, element -> {
            // The driver scrolls only to the window's edge, where a bar may lie on top.
            script("arguments[0].scrollIntoView({block: 'center'})", element);
            element.click();
        });
    }

    /** Replaces a field's text. */
    void type(String selector, CharSequence... keys) {
        with(selector, field -> field.sendKeys(Keys.chord(Keys.CONTROL, "a") + String.join("", keys)));
    }

    void with(String selector, Consumer<WebElement> action) {
        retry(() -> action.accept(driver.findElement(By.cssSelector(selector))));
    }

    void awaitText(String selector, String... parts) {
        with(
                selector,
                element -> assertThat(element.getDomProperty("innerText")).contains(parts));
    }

    void awaitValue(String selector, String value) {
        with(selector, field -> assertThat(field.getDomProperty("value")).isEqualTo(value));
    }

    void awaitCount(String selector, int count) {
        retry(() -> assertThat(driver.findElements(By.cssSelector(selector)))
                .as(selector)
                .hasSize(count));
    }

    /** A page may be redrawn between the finding of an element and its use. */
    private static void retry(ThrowingRunnable step) {
        Awaitility.await()
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(30))
                .atMost(Duration.ofSeconds(60))
                .ignoreExceptionsInstanceOf(WebDriverException.class)
                .untilAsserted(step);
    }
}
