# Checks what examples/tandem.cpp prints: 7 Erlangs over two links of 10 circuits.
function erlang(load,    n, b) {
  b = 1
  for (n = 1; n <= 10; n++) b = load * b / (n + load * b)
  return b
}

function check(expected, tolerance) {
  if ($2 ~ /^0\.[0-9]+$/ && ($2 - expected) ^ 2 <= tolerance ^ 2) passed++
  else print $1 " is " $2 ", and should be " expected
}

# The links hold the same calls, so together they block as one link does.
$1 == "exact" { check(erlang(7), 1e-6) }

# A 95 % interval is about four standard errors wide.
$1 == "simulated" && $6 - $4 < 0.01 { check(erlang(7), 5 * ($6 - $4) / 4) }

# Erlang's fixed point: each link is offered what the other lets through.
$1 == "reduced-load" {
  for (i = 0; i < 100; i++) link = erlang(7 * (1 - link))
  check(1 - (1 - link) ^ 2, 1e-6)
}

END { exit passed != 3 }
