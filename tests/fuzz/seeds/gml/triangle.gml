Creator "lossnet" # a comment
graph [
  directed 1
  node [ id 0 label "A &amp; B & C #1" Longitude -1.5 Latitude 4e1 group "west" ]
  node [ id 1 name "Z&#252;rich &eacute;&#xE9;" graphics [ x 1 y 2 Line [ point [ x 0 ] ] ] ]
  node [ id "c" pos 1 pos +2.5 ]
  edge [ source 0 target 1 capacity 10 length 2.5 dist 3 label "first" ]
  edge [ source 1 target "c" LinkSpeedRaw 1.0E9 key 0 extra [ a 1 ] ]
]
