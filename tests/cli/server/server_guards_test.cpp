#ifdef LOSSNET_WITH_HTTPLIB

#include <sys/stat.h>

#include <iomanip>
#include <sstream>

#include "server.hpp"
#include "support/catch.hpp"

namespace lossnet::testing {
namespace {

TEST_CASE_METHOD(ServedSandbox, "The server has its port alone, on loopback only", "[server]") {
  std::ostringstream digits;
  digits << ':' << std::uppercase << std::hex << std::setfill('0') << std::setw(4) << port;
  const std::string sockets = read_text("/proc/net/tcp");
  CHECK_THAT(sockets, ContainsSubstring(" 0100007F" + digits.str() + " 00000000:0000 0A"));
  CHECK_THAT(sockets, !ContainsSubstring(" 00000000" + digits.str()));

  const Sandbox other;
  const Outcome second = other.run("serve . --port " + std::to_string(port));
  CHECK(second.status == 2);
  CHECK_THAT(second.err, ContainsSubstring("it is in use"));
  CHECK_THAT(other.run("serve missing --port 0").err, ContainsSubstring("cannot serve"));
  CHECK_THAT(other.run("serve link.toml --port 0").err, ContainsSubstring("not a folder"));
}

TEST_CASE_METHOD(ServedSandbox, "Every route needs the token of this start", "[server]") {
  const std::string earlier = token;
  stop();
  serve();
  REQUIRE(token.size() == 32);
  const std::string rest = " HTTP/1.1\r\nHost: localhost\r\n";
  CHECK(send("GET /api/files?token=" + token + rest + "\r\n").status == 200);
  for (const std::string route : {"GET /",
                                  "GET /api/files",
                                  "GET /api/example",
                                  "GET /api/scenario",
                                  "PUT /api/scenario",
                                  "POST /api/import",
                                  "POST /api/expand",
                                  "POST /api/solve",
                                  "POST /api/runs",
                                  "GET /api/runs",
                                  "DELETE /api/run",
                                  "GET /api/run/result",
                                  "GET /api/policies",
                                  "POST /api/simulate",
                                  "DELETE /api/simulate",
                                  "POST /api/digest",
                                  "GET /api/report",
                                  "POST /api/designs",
                                  "GET /api/design",
                                  "DELETE /api/design",
                                  "GET /unknown"}) {
    CAPTURE(route);
    // The body never comes, so the refusal has not waited for it.
    const std::string head = route + rest + "Content-Length: 10\r\n";
    CHECK(send(head + "\r\n").verdict() == "401 token");
    for (const std::string& wrong : {earlier, token.substr(0, 31), token + '0'}) {
      std::string bearing = head;
      bearing.append("Authorization: Bearer ").append(wrong).append("\r\n\r\n");
      CHECK(send(bearing).verdict() == "401 token");
    }
  }
  CHECK(get("/link.toml").verdict() == "404 not_found");
  CHECK(get("/api/solve").verdict() == "405 method");
}

TEST_CASE_METHOD(ServedSandbox, "Host must be loopback, and Origin the same", "[server]") {
  const auto with = [&](const std::string& headers) {
    return send("GET /api/files?token=" + token + " HTTP/1.1\r\n" + headers + "\r\n").verdict();
  };
  for (const std::string host : {"localhost", "LocalHost:9", "127.0.0.1:80", "[::1]", "[::1]:9"}) {
    CHECK(with("Host: " + host + "\r\n") == "200");
  }
  for (const std::string host : {"a.invalid", "localhost.invalid", "127.0.0.1.invalid:9",
                                 "localhost:9@a.invalid", "localhost\r\nHost: a.invalid"}) {
    CHECK(with("Host: " + host + "\r\n") == "403 host");
  }
  CHECK(with("") == "403 host");
  CHECK(with("Host: localhost:9\r\nOrigin: http://localhost:9\r\n") == "200");
  for (const std::string origin : {"null", "http://a.invalid", "http://localhost:90"}) {
    CHECK(with("Host: localhost:9\r\nOrigin: " + origin + "\r\n") == "403 origin");
  }
}

TEST_CASE_METHOD(ServedSandbox, "Every answer is whole and has the safety headers", "[server]") {
  const std::string files = head("GET /api/files");
  for (const Reply& reply : {get("/"), get("/unknown"), send("nonsense\r\n\r\n"),
                             send(files + "Range: bytes=900-999,9-1\r\n\r\n")}) {
    for (const std::string header : {"frame-ancestors 'none'", "Referrer-Policy: no-referrer",
                                     "Options: nosniff", "Cache-Control: no-store"}) {
      CHECK_THAT(reply.head, ContainsSubstring(header));
    }
    CHECK_THAT(reply.head, ContainsSubstring("Length: " + std::to_string(reply.body.size())));
  }
  CHECK(send(files + "Range: bytes=1-2\r\nAccept-Encoding: br, gzip\r\n\r\n").body ==
        get("/api/files").body);
}

TEST_CASE_METHOD(ServedSandbox, "Requests are bounded", "[server]") {
  const std::string solve = head("POST /api/solve");
  const std::string large((std::size_t{32} << 20) + 1, ' ');
  CHECK(send(request("POST /api/solve", large)).verdict() == "413 too_large");
  CHECK(send(solve + "Content-Length: 99999999999\r\n\r\n").verdict() == "413 too_large");
  const std::string chunked = solve + "Transfer-Encoding: chunked\r\n\r\n";
  CHECK(send(chunked + "2000001\r\n" + large + "\r\n0\r\n\r\n").verdict() == "413 too_large");
  CHECK_THAT(send(chunked + "2\r\n{}\r\n0\r\n\r\n").body, ContainsSubstring("needs the string"));
  for (const std::string header :
       {"Content-Encoding: gzip", "Content-Type: multipart/form-data; boundary=x"}) {
    CHECK(send(solve + header + "\r\nContent-Length: 10\r\n\r\n").verdict() == "415 encoding");
  }
  std::string headers = solve;
  for (int i = 0; i < 70; ++i) headers += "Padding: " + std::string(1000, 'x') + "\r\n";
  CHECK(send(headers + "\r\n").verdict() == "431 too_large");
  const auto with_cookie = [&](std::size_t bytes) {
    return send(head("GET /api/files") + "Cookie: " + std::string(bytes, 'x') + "\r\n\r\n");
  };
  CHECK(with_cookie(8100).status == 200);
  const Reply long_line = with_cookie(8200);
  CHECK(long_line.verdict() == "400 http");
  CHECK_THAT(long_line.body, ContainsSubstring("over the limit of 8 KiB"));
  // Its body never comes, and is not waited for.
  CHECK(send(head("GET /api/files") + "Content-Length: 10\r\n\r\n").status == 200);

  CHECK_THAT(send(request("POST /api/solve", std::string(100'000, '['))).body,
             ContainsSubstring("over the limit"));
  CHECK_THAT(post("solve", {{"text", std::vector(10'001, 0)}}).body,
             ContainsSubstring("over the limit"));
  for (const std::string body : {"", "{", "[]", "{\"text\": 3}", "{\"text\": \"\xff\"}"}) {
    CHECK(send(request("POST /api/solve", body)).verdict() == "400 input");
  }
}

TEST_CASE_METHOD(ServedSandbox, "No path leads outside the folder", "[server]") {
  namespace fs = std::filesystem;
  fs::create_symlink("../secret.toml", path("out.toml"));
  fs::create_symlink("../new.toml", path("dangling.toml"));
  fs::create_symlink("loop.toml", path("loop.toml"));
  fs::create_directory_symlink("..", path("up"));
  fs::create_directory(path("../work2"));
  fs::create_directory_symlink("../work2", path("twin"));
  const std::string secret = read("../secret.toml");
  const std::string refusal = get("/api/scenario?path=../absent.toml").body;
  for (const std::string& name : std::vector<std::string>{
           "../secret.toml", "../new.toml", "none/../../secret.toml", "out.toml", "dangling.toml",
           "loop.toml", "up/secret.toml", "up/new.toml", "up/work/link.toml", "twin/new.toml",
           fs::canonical(path("../secret.toml"))}) {
    CAPTURE(name);
    const nlohmann::json body{{"path", name}, {"text", read("link.toml")}};
    for (const Reply& reply :
         {get("/api/scenario?path=" + name), save(body), post("solve", body), post("expand", body),
          post("simulate", body), post("digest", body), post("designs", body)}) {
      CHECK(reply.verdict() == "403 outside");
      CHECK(reply.body == refusal);
    }
  }
  CHECK(read("../secret.toml") == secret);
  CHECK(!fs::exists(path("../new.toml")));
  CHECK(get("/api/files").json().at("scenarios").size() == 2);
}

TEST_CASE_METHOD(ServedSandbox, "Only regular TOML files are opened and saved", "[server]") {
  write("notes.txt", "private");
  std::filesystem::create_symlink("notes.txt", path("notes.toml"));
  std::filesystem::create_directory(path("folder.toml"));
  std::filesystem::create_directory(path(".hidden"));
  REQUIRE(mkfifo(path("pipe.toml").c_str(), 0600) == 0);
  const std::size_t files = file_count();
  for (const std::string name :
       {"notes.txt", "run.sh", "notes.toml", "folder.toml", "pipe.toml", ".hidden/a.toml", ""}) {
    CAPTURE(name);
    CHECK(get("/api/scenario?path=" + name).verdict() == "400 input");
    CHECK(save({{"path", name}, {"text", ""}}).verdict() == "400 input");
  }
  CHECK(get("/api/scenario?path=notes.txt%00.toml").verdict() == "400 input");
  CHECK(save({{"path", std::string("a.sh\0.toml", 10)}, {"text", ""}}).verdict() == "400 input");
  CHECK(get("/api/files").json().at("scenarios").size() == 2);
  CHECK(file_count() == files);
}

TEST_CASE_METHOD(ServedSandbox, "File keys stay inside the folder", "[server]") {
  write("inside.csv", read("../secret.csv"));
  std::filesystem::create_symlink("../secret.csv", path("out.csv"));
  REQUIRE(mkfifo(path("pipe.csv").c_str(), 0600) == 0);
  std::filesystem::create_directory(path("../present"));
  std::filesystem::create_directory_symlink("../present", path("away"));
  std::filesystem::create_directory(path("sub"));
  const auto replies = [&](const std::string& text) {
    return std::vector{post("solve", {{"text", text}}), post("expand", {{"text", text}}),
                       post("import", upload_of("dropped.toml", text))};
  };
  const std::string network = "traffic.uniform = 1\nnetwork.file = ";
  for (const Reply& reply : replies(network + "'inside.csv'")) {
    CHECK(reply.status == 200);
    CHECK_THAT(reply.body, ContainsSubstring("classified"));
  }
  CHECK(post("expand", {{"text", network + "'../inside.csv'"}, {"path", "sub/a.toml"}}).status ==
        200);
  for (const std::string& name : std::vector<std::string>{
           "../secret.csv", "../absent.csv", "out.csv", "pipe.csv", path("../secret.csv"),
           "../present/../work/inside.csv", "../absent/../work/inside.csv",
           "away/../work/inside.csv", path("../present/../work/inside.csv")}) {
    for (std::string text :
         {network, std::string("network.file = 'inside.csv'\ntraffic.file = ")}) {
      for (const Reply& reply : replies(text.append("'").append(name).append("'"))) {
        CAPTURE(text);
        CHECK_THAT(reply.body, ContainsSubstring("is not a file in the folder"));
        CHECK(reply.json().at("line") == 2);
      }
    }
  }
}

}  // namespace
}  // namespace lossnet::testing

#endif
