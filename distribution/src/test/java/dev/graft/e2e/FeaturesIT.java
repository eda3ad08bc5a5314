package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Features from files of the operator's own. */
class FeaturesIT extends EndToEnd {
    private static final String SETTINGS = """
            var values = service(org.osgi.service.cm.ConfigurationAdmin.class).getConfiguration("shop", "?").getProperties();
            return values == null ? "none" : values.get("currency") + " " + values.get("size");
            """;

    private String features(String name, String body) throws IOException {
        return graft.outside(
                name,
                "<features name='own' xmlns='http://karaf.apache.org/xmlns/features/v1.4.0'>" + body + "</features>");
    }

    private String bundle(String attributes, Snippet jar) throws Exception {
        return "<bundle " + attributes + ">" + Path.of(jar.in(graft)).toUri() + "</bundle>";
    }

    private String plugin(String name) throws Exception {
        return bundle("", Snippet.plugin(name, 1, "return 0;"));
    }

    private List<String> installed() throws Exception {
        return graft.ask("plugin list").objects("result").stream()
                .map(row -> row.text("name"))
                .toList();
    }

    @Test
    void installsWhatBelongsTogetherAndRemovesWhatNothingElseNeeds() throws Exception {
        graft.serve();
        Snippet rates = Snippet.library("rates", "1.0.0").type("Rate", "class Rate {}");
        features(
                "base.xml",
                "<feature name='base' version='1.5.0'>" + plugin("base")
                        + "</feature><feature name='base' version='2.0.0'>" + plugin("later") + "</feature>");
        String file = features("shop.xml", """
                <repository>file:base.xml</repository>
                <feature name="shop" version="1.0.0-SNAPSHOT">
                  <feature version="[1,2)">base</feature><feature prerequisite="true">wrap</feature><feature dependency="true">spare</feature>
                  %s %s %s
                  <conditional><condition>audit</condition>%s</conditional>
                </feature>
                <feature name="audit"><feature>base</feature>%s</feature>
                <feature name="spare">%s</feature>
                """.formatted(
                bundle(
                        "",
                        Snippet.plugin("shop", 1, "return new rates.Rate() != null;")
                                .against(rates.in(graft))),
                bundle("dependency='true'", rates),
                bundle("dependency='true'", Snippet.library("unneeded", "1.0.0").type("A", "class A {}")),
                plugin("bridge"),
                plugin("audit"),
                plugin("spare")));

        graft.ok("feature install", "shop", "--from", file);
        assertThat(installed()).containsExactly("base", "rates", "shop");
        assertThat(graft.ok("feature list"))
                .containsPattern("base +1.5.0 +dependency")
                .containsPattern("shop +1.0.0-SNAPSHOT +installed");
        assertThat(graft.fails("feature remove", "base")).contains("is needed by shop");
        assertThat(graft.fails("plugin remove", "base")).contains("a part of the feature base");

        Files.delete(Path.of(file));
        graft.restart();
        graft.ok("feature install", "audit");
        assertThat(installed()).containsExactly("audit", "base", "bridge", "rates", "shop");
        graft.ok("feature remove", "shop");
        assertThat(installed()).containsExactly("audit", "base");
        graft.ok("rollback");
        graft.ok("feature remove", "audit");
        assertThat(installed()).containsExactly("base", "rates", "shop");
    }

    @Test
    void aNewVersionOfAFeatureMovesItsPluginsToItsNewLibrary() throws Exception {
        graft.serve();
        String shop = "";
        for (String version : List.of("1.0.0", "1.0.1")) {
            Snippet rates = Snippet.library("rates", version)
                    .type("Rate", "class Rate { public String toString() { return \"" + version + "\"; } }");
            shop = shop.isEmpty()
                    ? bundle(
                            "",
                            Snippet.plugin("shop", 1, "return new rates.Rate();")
                                    .against(rates.in(graft)))
                    : shop;
            graft.ok(
                    "feature install",
                    "shop",
                    "--from",
                    features(
                            "shop.xml",
                            "<feature name='shop' version='" + version + "'>" + bundle("", rates) + shop
                                    + "</feature>"));
            assertThat(graft.ok("run shop")).isEqualTo(version);
            assertThat(installed()).containsExactly("rates", "shop");
        }
    }

    @Test
    void settingsAreDefaultsBelowTheOperatorsFiles() throws Exception {
        graft.write("config/shop.ini", "currency = EUR\n");
        graft.serve();
        graft.ok(
                "plugin install",
                Snippet.plugin("reader", 1, SETTINGS)
                        .against("mvn:org.osgi:org.osgi.service.cm:1.6.0")
                        .in(graft));
        graft.outside("shop.cfg", "currency = USD\nsize = 1\n");
        graft.outside("logo.txt", "logo");
        graft.ok("feature install", "shop", "--from", features("shop.xml", """
                <feature name="shop">
                  <configfile finalname="/etc/shop.cfg">file:shop.cfg</configfile>
                  <configfile finalname="${karaf.etc}/logo.txt">file:logo.txt</configfile>
                  <config name="shop" append="true">size = 5</config>
                </feature>"""));
        assertThat(graft.home.resolve("data/features/etc/logo.txt")).hasContent("logo");
        graft.restart();
        assertThat(graft.ok("run reader")).isEqualTo("EUR 5");
        assertThat(graft.ok("config explain", "shop")).contains("feature shop: shop.cfg");

        graft.delete("config/shop.ini");
        graft.awaitAnswer("run reader", "USD 5");
        graft.ok("feature remove", "shop");
        assertThat(graft.ok("run reader")).isEqualTo("none");
    }

    @Test
    void startLevelsOrderTheStartsAlsoAfterARestart() throws Exception {
        graft.serve();
        String note =
                "System.setProperty(\"order\", System.getProperty(\"order\", \"\") + context.getBundle().getSymbolicName() + \" \");";
        String wrapped = Path.of(Snippet.library("plain", "1.0.0")
                        .withoutHeaders()
                        .type("A", "class A {}")
                        .in(graft))
                .toUri()
                .toString();
        graft.ok(
                "feature install",
                "shop",
                "--from",
                features(
                        "shop.xml",
                        "<feature name='shop'>"
                                + bundle(
                                        "",
                                        Snippet.plugin("usual", 1, "return System.getProperty(\"order\");")
                                                .starting(note))
                                + bundle(
                                        "start-level='90'",
                                        Snippet.plugin("late", 1, "return 0;").starting(note))
                                + bundle(
                                        "start-level='30'",
                                        Snippet.plugin("early", 1, "return 0;").starting(note))
                                + bundle(
                                        "start='false'",
                                        Snippet.plugin("idle", 1, "return 0;").starting(note))
                                + "<bundle>wrap:" + wrapped
                                + "$Bundle-SymbolicName=renamed&amp;Bundle-Version=2.1-beta</bundle></feature>"));

        for (int start = 0; start < 2; start++) {
            assertThat(graft.ok("run usual")).isEqualTo("early usual late");
            assertThat(graft.ok("plugin list")).containsPattern("renamed +2.1.0.beta +library");
            graft.restart();
        }
    }

    @Test
    void aFaultAnywhereLeavesNothingBehind() throws Exception {
        graft.serve();
        graft.outside("logo.txt", "logo");
        Map<String, String> causes = Map.of(
                bundle(
                        "",
                        Snippet.plugin("broken", 1, "return 0;")
                                .starting("throw new IllegalStateException(\"no stock\");")),
                "no stock",
                bundle(
                        "",
                        Snippet.plugin("verbs", 1, "return 0;")
                                .with("Import-Package", "org.apache.karaf.shell.api.action,*")),
                "only Karaf can provide this:\n  verbs 1.0.0 of the feature shop needs package org.apache.karaf.shell.api.action",
                "<feature>ssh</feature>",
                "the feature ssh, which none of its files defines",
                "<bundle>blueprint:file:beans.xml</bundle>",
                "blueprint:file:beans.xml, which only Karaf can provide",
                "<configfile finalname='../token'>file:logo.txt</configfile>",
                "cannot have settings or a file at \"../token\"");
        String good = plugin("good")
                + "<config name='shop'>a = 1</config><configfile finalname='etc/logo.txt'>file:logo.txt</configfile>";
        for (Map.Entry<String, String> fault : causes.entrySet()) {
            String file = features("shop.xml", "<feature name='shop'>" + good + fault.getKey() + "</feature>");
            assertThat(graft.fails("feature install", "shop", "--from", file)).contains(fault.getValue());
        }
        assertThat(installed()).isEmpty();
        assertThat(graft.ok("config list")).doesNotContain("shop");
        assertThat(graft.home.resolve("data/features/etc/logo.txt")).doesNotExist();
        assertThat(graft.fails("feature install", "htp")).contains("did you mean \"http\"");
    }
}
