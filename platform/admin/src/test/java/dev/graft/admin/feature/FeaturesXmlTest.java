package dev.graft.admin.feature;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.graft.api.CommandException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FeaturesXmlTest {
    private static final String SAMPLE = """
            <features name="own" xmlns="http://karaf.apache.org/xmlns/features/v1.6.0">
              <repository> mvn:g/more/1/xml/features </repository>
              <feature name="shop" version="1.0" start-level="40" description="Café">
                <feature version="[1,2)" dependency="true">base</feature>
                <feature>web/2.0</feature>
                <bundle>mvn:g/a/1</bundle>
                <bundle start-level="30" start="false" dependency="true"><![CDATA[wrap:mvn:g/b/1$A=b&C=d]]></bundle>
                <config name="shop">size = 1</config>
                <conditional><condition>audit</condition><bundle>mvn:g/c/1</bundle></conditional>
              </feature>
            </features>
            """;

    static FeaturesXml read(String text) {
        return FeaturesXml.read(new FeaturesFile("own.xml", text, ""));
    }

    @ParameterizedTest
    @ValueSource(strings = {"1.0.0", "1.2.1", "1.6.0"})
    void readsEachVersionOfTheFormat(String version) {
        FeaturesXml xml = read(SAMPLE.replace("1.6.0", version));
        Definition shop = xml.features().get(0);

        assertThat(xml.repositories()).containsExactly("mvn:g/more/1/xml/features");
        assertThat(shop.features())
                .containsExactly(
                        new Definition.Reference("base", "[1,2)", true), new Definition.Reference("web", "2.0", false));
        assertThat(shop.bundles())
                .containsExactly(
                        new Definition.BundleEntry("mvn:g/a/1", 40, true, false),
                        new Definition.BundleEntry("wrap:mvn:g/b/1$A=b&C=d", 30, false, true));
        assertThat(shop.configs()).containsExactly(new Definition.Config("etc/shop.cfg", "size = 1", false));
        assertThat(shop.conditionals())
                .extracting(Definition::name, Definition::conditions)
                .containsExactly(tuple("shop#1", List.of("audit")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "ISO-8859-1"})
    void readsTheEncodingThatAFileDeclares(String charset) {
        byte[] bytes = ("<?xml version='1.0' encoding='" + charset + "'?>" + SAMPLE).getBytes(Charset.forName(charset));
        assertThat(read(FeaturesXml.decode(bytes, "own.xml")).features().get(0).description())
                .isEqualTo("Café");
    }

    @Test
    void readsNoEntity(@TempDir Path folder) throws IOException {
        Path secret = Files.writeString(folder.resolve("secret"), "hush");
        String text =
                "<!DOCTYPE features [<!ENTITY x SYSTEM '" + secret.toUri() + "'>]>" + SAMPLE.replace("size = 1", "&x;");
        assertThatThrownBy(() -> read(text)).hasMessage("own.xml, line 1: a features file cannot have a DOCTYPE");
    }

    @Test
    void refusesWhatItWouldPassOver() {
        assertThatThrownBy(() -> read(SAMPLE.replace("<config ", "<confg ").replace("</config>", "</confg>")))
                .hasMessage("own.xml, feature shop: unknown element <confg>; did you mean \"config\"?");
        assertThatThrownBy(() -> read(SAMPLE.replace("[1,2)", "[1,"))).hasMessageContaining("\"[1,\" is no version");
        assertThatThrownBy(() -> read(SAMPLE.replace("mvn:g/a/1", "")))
                .hasMessageEndingWith("a <bundle> names nothing");
        assertThatThrownBy(() -> read(SAMPLE.replace("\"false\"", "\"no\"")))
                .hasMessageContaining("start must be true or false, not \"no\"");
    }

    @Test
    void namesTheFileWhateverIsWrongWithIt() {
        Random random = new Random(15);
        int refused = 0;
        for (int round = 0; round < 500; round++) {
            int at = random.nextInt(SAMPLE.length() - 3);
            try {
                read(SAMPLE.substring(0, at) + (char) random.nextInt(128) + SAMPLE.substring(at + random.nextInt(3)));
            } catch (CommandException e) {
                assertThat(e).hasMessageStartingWith("own.xml");
                refused++;
            }
        }
        assertThat(refused).isBetween(100, 480);
    }
}
