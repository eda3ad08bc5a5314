package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.Keys;

class ConsoleIT extends EndToEnd {
    @RegisterExtension
    static final Browser browser = new Browser();

    private static final String DROP = """
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([Uint8Array.from(atob(arguments[1]), c => c.charCodeAt(0))], arguments[0]));
            document.querySelector('.drop').dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true}));
            """;

    @Test
    void installsPluginsAndFollowsARunWhileItsSettingsChange() throws Exception {
        for (String file : List.of("plugins/evolve.jar", "config/evolve.yaml", "config/profiles/watch/evolve.yaml")) {
            graft.write(file, Files.readAllBytes(Archive.ROOT.resolve(file)));
        }
        graft.drop(Jar.of("shout", "1.0.0"));
        signIn();
        assertThat(browser.url()).doesNotContain("session");
        browser.awaitCount("#to-fleet", 0);

        browser.visit("plugins");
        browser.awaitText("table", "evolve", "active", "12 strategies");
        drop("broken.jar", new byte[] {1, 2, 3});
        browser.awaitText("dialog .bad", "broken.jar");
        browser.awaitCount("dialog .primary", 0);
        browser.click("dialog button");
        browser.awaitCount("dialog", 0);
        drop("my styles.jar", Jar.of("styles", "1.0.0").bytes());
        browser.awaitText("dialog", "passes its checks", "styles", "added");
        assertThat(graft.ok("plugin list")).doesNotContain("styles");
        browser.click("dialog .primary");
        browser.awaitCount(".graph path", 1);
        browser.click("#node-styles");
        browser.awaitText("aside", "upper", "shout 1.0.0");
        browser.click("#switch");
        browser.awaitText("aside h2", "stopped");

        browser.visit("commands", "evolve");
        browser.click("#profile [value=watch]");
        browser.awaitValue("#run-pause", "100ms");
        browser.type("#run-population", "1", Keys.ENTER);
        browser.awaitText(field("population") + " .error", "from 2 to 1000000");
        browser.type("#run-population", "20", Keys.ENTER);
        browser.awaitText(".run", "running", "of 6,000", "generation 0");
        browser.awaitCount(".chart polyline", 2);

        browser.visit("settings", "evolve");
        browser.awaitText(field("elitism"), "pass on unchanged", "at least 0", "config/evolve.yaml:");
        browser.click("#set-selection [value=rank]");
        browser.type(field("selection.rank.pressure") + " input", "7", Keys.ENTER);
        browser.awaitText(field("selection.rank.pressure") + " .error", "from 1 to 2");
        browser.type(field("selection.rank.pressure") + " input", "1.5", Keys.ENTER);
        browser.awaitText(field("selection") + " .origin", "config set", "overrides tournament");
        browser.awaitCount(".edited", 0);
        assertThat(graft.ok("config get", "evolve", "selection.rank.pressure")).isEqualTo("1.5");
        assertThat(graft.fails("config set", "evolve", "seed", "2", "elitism")).contains("the last key has no value");

        browser.visit("commands");
        browser.awaitText(".run", "running", "took up a change");
        browser.awaitCount(".chart path.mark", 1);
        browser.click("#tab-true");
        browser.click(field("selection") + " .origin button");
        browser.awaitValue("#set-selection", "tournament");
        browser.click("#cancel");
        browser.awaitText(".run", "cancelled");
        Graft.eventually(() -> assertThat(graft.ok("status")).contains("running calls 0"));

        browser.visit("history");
        browser.click("#change-4");
        browser.awaitText("details[open]", "evolve/selection.rank.pressure", "1.5");
        browser.click("#change-1");
        browser.click("details:has(#change-1) button");
        browser.awaitText("dialog", "styles", "removed");
        browser.click("dialog .primary");
        browser.awaitText("#change-6", "rollback to 1", "live");
        assertThat(graft.ok("plugin list")).doesNotContain("styles");
    }

    @Test
    void showsMarkupAsTextAndNoSecret() throws Exception {
        graft.drop(Jar.of("markup", "1.0.0"));
        graft.drop(Jar.of("tuned", "1.0.0"));
        graft.write("config/tuned.ini", "code = hunter2\n");
        graft.write("config/profiles/night/tuned.ini", "code = hunter4\n");
        graft.write("config/aliases.ini", "twice = markup --times 2\nhidden = work --key hunter3\n");
        graft.drop(Jar.of("tools", "1.0.0"));
        signIn();

        graft.write("config/markup.ini", "times = <marquee>wrong</marquee>\n");
        awaitLiterally(".rejection", "<marquee>wrong</marquee>");
        graft.write("config/markup.ini", "text = <marquee>file</marquee>\n");
        browser.awaitText(".events", "markup/text");

        browser.visit("plugins");
        drop("<marquee>file.jar", Jar.empty("<marquee>name", "1.0.0").bytes());
        awaitLiterally("dialog", "<marquee>file.jar", "Bundle-SymbolicName \"<marquee>name\"");
        browser.click("dialog button");

        browser.visit("settings", "markup");
        browser.awaitValue("#set-text", "<marquee>file</marquee>");
        browser.type("#set-text", "\"><marquee>typed</marquee>", Keys.ENTER);
        awaitLiterally(field("text"), "<marquee>option</marquee>", "overrides <marquee>file</marquee>");

        browser.visit("settings", "tuned");
        browser.awaitValue("#set-code[type=password]", "");
        browser.type("#set-level", "2", Keys.ENTER);
        browser.awaitText(field("level") + " .origin", "config set");
        browser.awaitText(field("code") + " .origin", "config/tuned.ini:1");
        assertThat((String) browser.script("return document.body.outerHTML")).doesNotContain("hunter");
        for (String verb : List.of("commands", "config/list")) {
            assertThat(graft.http("POST", "/api/v1/verbs/" + verb, "").body())
                    .contains("******")
                    .doesNotContain("hunter");
        }

        browser.visit("history");
        browser.click("#change-3");
        awaitLiterally("details[open]", "<marquee>file</marquee>", "<marquee>typed</marquee>");

        browser.visit("commands", "twice");
        browser.awaitValue("#run-times", "2");
        browser.type("#run-times", "50000", Keys.ENTER);
        awaitLiterally(
                "main",
                "<marquee>help</marquee>",
                "<marquee>warning</marquee>",
                "<marquee>series</marquee>",
                "<marquee>result</marquee>",
                "50000 \"><marquee>typed</marquee>",
                "This is the end of");
        assertThat(browser.script("return document.querySelector('.output').textContent.length"))
                .isEqualTo(100_000L);
        browser.click("#run-fail");
        browser.click("#go");
        awaitLiterally(".run", "failed", "<marquee>failure</marquee>");

        // This also shows that a breach would be noticed in the other tests.
        assertThat(browser.complaints()).isEmpty();
        browser.script("document.body.setAttribute('style', 'color: red')");
        assertThat(browser.complaints()).singleElement().asString().contains("Content Security Policy");
    }

    @Test
    void speaksTheBrowsersLanguageAndWarnsWhoeverGivesADoubtfulValue() throws Exception {
        graft.drop(Jar.of("spoken", "1.0.0")
                .holding(
                        "OSGI-INF/l10n/bundle_en_US.properties",
                        "command = <marquee>Howdy</marquee>\noption = <marquee>deep</marquee>".getBytes(UTF_8)));
        graft.write("config/aliases.ini", "tagged = spoken --tags [alias]\n");
        graft.write("config/profiles/night/spoken.ini", "tags = [profile]\n");
        signIn();
        browser.awaitText("main", "config/aliases.ini, line 1", "config/profiles/night/spoken.ini, line 1");

        browser.visit("commands", "spoken");
        awaitLiterally("main", "<marquee>Howdy</marquee>", "<marquee>deep</marquee>");
        browser.type("#run-tags", "[run]", Keys.ENTER);
        browser.awaitText(".run", "<en_US>", "warning: \"tags\" is read as one item");

        browser.visit("settings", "spoken");
        browser.type("#set-tags", "[set]", Keys.ENTER);
        browser.awaitText(".toast.warn", "config set: \"tags\" is read as one item");

        browser.visit("plugins");
        drop("spoken.ini", "tags = a ;b\n".getBytes(UTF_8));
        browser.awaitText("dialog .warn", "spoken.ini, line 1");
    }

    @Test
    void letsAViewerOnlyLookAndTellsWhenTheSessionOrTheServerEnds() throws Exception {
        graft.drop(Jar.of("shout", "1.0.0"));
        graft.serve();
        graft.ok("config set", "shout", "mark", "1");
        String viewer = graft.ok("token create", "eye", "--role", "viewer");
        String answer = graft.http("POST", "/api/v1/verbs/console", "", "Authorization", "Bearer " + viewer)
                .body();
        browser.open(answer.replaceFirst("(?s).*\"url\":\"(.*?)\".*", "$1"));
        browser.awaitText("header", "eye");

        browser.visit("plugins");
        browser.click("#plugin-shout");
        browser.awaitText("aside", "shout 1.0.0");
        browser.awaitCount("main button, .drop", 0);
        browser.visit("settings", "shout");
        browser.awaitValue("#set-mark:disabled", "1");
        browser.awaitCount("main button", 0);
        browser.visit("commands");
        browser.awaitValue("#run-mark:disabled", "1");
        browser.awaitCount("#go", 0);
        browser.visit("history");
        browser.click("#change-1");
        browser.awaitText("details[open]", "no earlier revision");
        browser.awaitCount("main button", 0);

        graft.ok("token revoke", "eye");
        browser.awaitText("h1", "signed out");

        browser.open(graft.ok("console"));
        browser.awaitText("h1", "All is well");
        String secret = (String) browser.script("return localStorage.getItem('graft-session')");
        browser.click("[aria-label='Sign out']");
        browser.awaitText("h1", "signed out");
        assertThat(graft.http("GET", "/api/v1/session", "", "Authorization", "Bearer " + secret)
                        .status())
                .isEqualTo(401);

        browser.open(graft.ok("console"));
        browser.awaitText("h1", "All is well");
        browser.awaitCount(".offline[hidden]", 1);
        graft.stop();
        browser.awaitText(".offline:not([hidden])", "cannot be reached");
    }

    private void signIn() throws Exception {
        graft.serve();
        browser.open(graft.ok("console"));
        browser.awaitText("h1", "All is well");
    }

    private static String field(String key) {
        return "[data-key='" + key + "']";
    }

    private static void drop(String name, byte[] content) {
        browser.script(DROP, name, Base64.getEncoder().encodeToString(content));
    }

    private static void awaitLiterally(String selector, String... texts) {
        browser.awaitText(selector, texts);
        browser.awaitCount("marquee", 0);
    }
}
