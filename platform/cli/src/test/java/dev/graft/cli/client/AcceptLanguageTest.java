package dev.graft.cli.client;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AcceptLanguageTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            de_DE.UTF-8@euro  | ''                 | de-DE
            de_DE@euro        | ''                 | de-DE
            sr_RS.UTF-8@latin | ''                 | sr-Latn-RS
            en_US.UTF-8       | pt_BR::de:es_419   | pt-BR, de, es-419
            de_DE             | fr:C:de            | fr
            ''                | de                 | *
            C                 | de                 | *
            C.UTF-8           | de                 | *
            POSIX             | de                 | *
            /usr/lib/locale/x | ''                 | *
            de_DE             | 'grüß:a,b;q=1:fr'  | fr
            """)
    void followsGettext(String locale, String priorities, String header) {
        assertThat(AcceptLanguage.of(locale, priorities)).isEqualTo(header);
    }
}
