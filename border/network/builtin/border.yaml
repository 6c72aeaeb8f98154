# The Hungarian–Ukrainian border. Clause numbers are those of the UZ–MÁV border instruction;
# G1–G12 number the paragraphs of its general provisions.
id: border
name: {hu: Magyar–ukrán határ, uk: Угорсько-український кордон, en: Hungarian–Ukrainian border}
calendar: Europe/Budapest

figures:
  notice: {minutes: 360, clause: G3}
  extra_locomotive: {minutes: 360, clause: G6}
  shunting_answer: {minutes: 60, clause: G8}
  gate_notice: {minutes: 30, clause: "12.2"}
  recoupling: {minutes: 20, clause: "5.6"}

railways:
  - id: MAV
    name: {hu: MÁV, uk: МАВ, en: MÁV}
    zone: Europe/Budapest
    language: hu
    gauge: 1435
    register: mav
  - id: UZ
    name: {hu: UZ, uk: УЗ, en: UZ}
    zone: Europe/Kyiv
    language: uk
    gauge: 1520
    register: du2

sections:
  - id: zahony-loop3 # 1.4
    ends: [zahony, loop3]
    even_towards: loop3
    block: semi_automatic
    tracks: [{gauges: [1520, 1435]}]
  - id: loop3-chop # 1.1. Its block posts are not given, so each track takes one train.
    ends: [loop3, chop]
    even_towards: chop
    block: automatic
    tracks: [{id: "6", gauges: [1520]}, {id: "8", gauges: [1435]}]
  - id: eperjeske-solovka # 1.1
    ends: [eperjeske, solovka]
    even_towards: solovka
    block: semi_automatic
    tracks: [{gauges: [1520, 1435]}]
    gate: {towards: eperjeske, km: 6.25, min_kmh: 10, max_kmh: 20, clause: "12.4"}
    banking: {from: solovka, gauge: 1520, clause: "6.6"}
  - id: solovka-batyovo # 1.1. The gauges divide only near Batyovo.
    ends: [solovka, batyovo]
    even_towards: batyovo
    block: semi_automatic
    tracks: [{gauges: [1520, 1435]}]
    banking: {from: batyovo, gauge: 1520, clause: "6.1"}
  - id: zahony-eperjeske # 1.5
    ends: [zahony, eperjeske]
    block: mixed
    tracks: [{gauges: [1520, 1435]}]
    pilots: [{railway: UZ, clause: "3.18.1"}]
  - id: chop-esen # 1.2
    ends: [chop, esen]
    block: semi_automatic
    tracks: [{id: "1", gauges: [1520]}, {id: "2", gauges: [1435]}]
    pilots: [{railway: MAV, gauge: 1435, clause: "3.18.3"}]
  - id: esen-batyovo # 1.3
    ends: [esen, batyovo]
    block: semi_automatic
    tracks: [{id: "1", gauges: [1520]}, {id: "2", gauges: [1520, 1435]}]
    pilots: [{railway: MAV, gauge: 1435, clause: "3.18.3"}]

# Tracks are the reception and departure tracks (1.6–1.14). Pages suggest them but accept others,
# because part of Chop's list is lost and Esen's is not given.
places:
  - id: zahony
    name: {hu: Záhony, uk: Захонь, en: Záhony}
    code: ZAH
    relief: true # 5.1
    railway: MAV
    partner: chop
    tracks:
      - {id: "1", gauges: [1435]}
      - {id: "2", gauges: [1435]}
      - {id: "3", gauges: [1435]}
      - {id: "4", gauges: [1435]}
      - {id: "5", gauges: [1435]}
      - {id: "6", gauges: [1435]}
      - {id: "7", gauges: [1435]}
      - {id: "8", gauges: [1435]}
      - {id: "69", gauges: [1520]}
      - {id: "70", gauges: [1520]}
  - id: loop3
    name: {hu: 3. sz. Forgalmi Kitérő, uk: Роз’їзд № 3, en: Loop 3}
    code: RZ3
    railway: UZ
    partner: zahony
    tracks:
      - {id: "1", gauges: [1435]}
      - {id: "2", gauges: [1520]}
      - {id: "3", gauges: [1435]}
  - id: chop
    name: {hu: Csap, uk: Чоп, en: Chop}
    code: CHP
    relief: true # 5.1
    covers: [zahony-loop3, esen-batyovo] # 11.8.3. It says "to the state border"; the section counts whole.
    railway: UZ
    partner: zahony
    tracks:
      - {id: "1", gauges: [1520, 1435]}
      - {id: "2", gauges: [1520]}
      - {id: "4", gauges: [1520]}
      - {id: "5", gauges: [1520]}
      - {id: "X", gauges: [1520]}
      - {id: "3", gauges: [1435]}
      - {id: "8", gauges: [1435]}
      - {id: "9", gauges: [1435]}
      - {id: "10", gauges: [1435]}
      - {id: "11", gauges: [1435]}
      - {id: "12", gauges: [1435]}
      - {id: "13", gauges: [1435]}
      - {id: "41", gauges: [1435]}
      - {id: "42", gauges: [1435]}
      - {id: "43", gauges: [1435]}
      - {id: "44", gauges: [1435]}
      - {id: "45", gauges: [1435]}
      - {id: "46", gauges: [1435]}
  - id: eperjeske
    name: {hu: Eperjeske, uk: Еперешке, en: Eperjeske}
    code: EPE
    relief: true # 5.1
    railway: MAV
    partner: solovka
    tracks:
      - {id: "1", gauges: [1435]}
      - {id: "2", gauges: [1435]}
      - {id: "I", gauges: [1520]}
      - {id: "II", gauges: [1520]}
      - {id: "III", gauges: [1520]}
      - {id: "IV", gauges: [1520]}
      - {id: "V", gauges: [1520]}
      - {id: "VI", gauges: [1520]}
      - {id: "VII", gauges: [1520]}
      - {id: "VIII", gauges: [1520]}
      - {id: "IX", gauges: [1520]}
  - id: solovka
    name: {hu: Szalóka, uk: Соловка, en: Solovka}
    code: SOL
    railway: UZ
    partner: eperjeske
    tracks:
      - {id: "1", gauges: [1520, 1435]}
      - {id: "5", gauges: [1520]}
      - {id: "7", gauges: [1520]}
  - id: batyovo
    name: {hu: Bátyu, uk: Батьово, en: Batyovo}
    code: BAT
    relief: true # 5.1
    covers: [eperjeske-solovka, chop-esen] # 11.8.1
    railway: UZ
    partner: eperjeske
    tracks:
      - {id: "I", gauges: [1520]}
      - {id: "II", gauges: [1520]}
      - {id: "4", gauges: [1520]}
      - {id: "5", gauges: [1520]}
      - {id: "6", gauges: [1520]}
      - {id: "7", gauges: [1520]}
      - {id: "8", gauges: [1520]}
      - {id: "Ia", gauges: [1520]}
      - {id: "IIa", gauges: [1520]}
      - {id: "IIb", gauges: [1520]}
      - {id: "20", gauges: [1520]}
      - {id: "21", gauges: [1520]}
      - {id: "45", gauges: [1520]}
      - {id: "46", gauges: [1520]}
      - {id: "47", gauges: [1520]}
      - {id: "9", gauges: [1435]}
      - {id: "10", gauges: [1435]}
      - {id: "11", gauges: [1435]}
      - {id: "22", gauges: [1435]}
      - {id: "23", gauges: [1435]}
      - {id: "41", gauges: [1435]}
  - id: esen
    name: {hu: Eszeny, uk: Есень, en: Esen}
    code: ESN
    railway: UZ
    partner: zahony
