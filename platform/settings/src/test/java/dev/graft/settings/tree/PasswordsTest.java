package dev.graft.settings.tree;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PasswordsTest {
    private static final List<String> SHAPES = List.of(
            "amqp://shop:%s@mq/",
            "redis://:%s@cache:6379/0",
            "smtp://me@example.org:%s@mail",
            "mongodb://a:%s@one,mongodb://b:%1$s@two/db",
            "jdbc:postgresql://db:5432/shop?user=shop&password=%s&ssl=true",
            "jdbc:sqlserver://db:1433;user=a@b;password={%s};encrypt=true",
            "jdbc:db2://db:50000/shop:password=%s;",
            "jdbc:oracle:thin:scott/%s@db:1521:x",
            "Server=db; User Id=sa; Pwd = %s;Encrypt=true",
            "Password=%s;Server=db",
            "AccountName=a;AccountKey=%s;EndpointSuffix=x",
            "host=db password='%s' sslmode=require",
            "PlainLoginModule required username=\"a\" password=\"%s\";",
            "shop:%s@tcp(db:3306)/shop",
            "cannot reach https://api/x?access_token=%s after 3 tries");

    @Test
    void masksThePasswordInEachShapeAndNothingElse() {
        Random random = new Random(1);
        String letters = "aZ09_.!*$+=:~é";
        for (int i = 0; i < 3000; i++) {
            StringBuilder password = new StringBuilder("p");
            random.ints(random.nextInt(12), 0, letters.length()).forEach(at -> password.append(letters.charAt(at)));
            String shape = SHAPES.get(i % SHAPES.size());
            assertThat(Passwords.mask(shape.formatted(password))).isEqualTo(shape.formatted(Masking.MASK));
            assertThat(Passwords.in(shape.formatted(password))).containsExactly(password.toString());
        }
    }

    @Test
    void takesInWhatMightEndAPassword() {
        assertThat(Passwords.in("x://u:a@b@host/c")).containsExactly("a@b");
        assertThat(Passwords.in("x://u:a/b%40c@host")).containsExactly("a/b%40c", "a/b@c");
        assertThat(Passwords.mask("a=1;Pwd=x y&z;b=2")).isEqualTo("a=1;Pwd=******;b=2");
        assertThat(Passwords.mask("a=1;Pwd={x;}}y};b=2")).isEqualTo("a=1;Pwd=******;b=2");
        assertThat(Passwords.mask("password='x \\' y' b=2")).isEqualTo("password=****** b=2");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "https://host:8443/@me",
                "ssh://git@host:22/a@b",
                "git@host:team/x.git",
                "http://[::1]:80/a@b",
                "mailto:a@example.org",
                "x://h/?password=&user=a",
                "x://u:${env:PW}@h?password=${file:pw}",
                "write password = VALUE",
                "compass=north;passes=2"
            })
    void leavesOtherTextAlone(String text) {
        assertThat(Passwords.mask(text)).isEqualTo(text);
    }
}
