(* The command surely-verified: reads JSON, hands it to the extracted checker, and prints. This is
   the only code that is not proved. What it prints of an accepted certificate are the system and
   the claim of the theorem in Main.v. *)

module Libraries = struct module Z = Z module Q = Q end
open Checker

(* The extracted code has modules of these names too. *)
module Z = Libraries.Z
module Q = Libraries.Q
module List = Stdlib.List
module String = Stdlib.String

let usage =
  "Checks a certificate of Surely with a checker that is proved correct in Coq.\n\n\
   Usage: surely-verified CERTIFICATE [--term TERM] [--print-problem]\n\n\
  \  --term TERM      Print the bound of `surely cost` on the cost of this term\n\
  \  --print-problem  Print the problem that was verified, to compare it with your file\n\n\
   Exit codes: 0 certified, 1 rejected, 2 unusable input or a rule that is not covered."

let unusable (cause : string) : 'a =
  prerr_endline ("error: " ^ String.escaped cause);
  exit 2

let rec of_yojson : Yojson.Safe.t -> json = function
  | `Null -> JNull
  | `Bool b -> JBool b
  | `Int n when n >= 0 -> JNatural (Z.of_int n)
  | `Intlit digits when digits.[0] <> '-' -> JNatural (Z.of_string digits)
  | `String s -> JString s
  | `List items -> JList (List.map of_yojson items)
  | `Assoc fields -> JObject (List.map (fun (key, value) -> (key, of_yojson value)) fields)
  | _ -> JOther

let read_json (path : string) : json =
  let channel = if path = "-" then stdin else open_in_bin path in
  let buffer = Buffer.create 65536 in
  (try
     while true do Buffer.add_channel buffer channel 65536 done
   with End_of_file -> ());
  let mark = "\xEF\xBB\xBF" and text = Buffer.contents buffer in
  let skipped = if String.starts_with ~prefix:mark text then String.length mark else 0 in
  of_yojson (Yojson.Safe.from_string (String.sub text skipped (String.length text - skipped)))

let number (q : q) : string = Q.to_string (Q.make q.qnum q.qden)

(* A symbol stands between bars, as in ARI, so that none can be taken for a variable or for syntax. *)
let symbol (names : string list) (f : Z.t) : string =
  let name = List.nth names (Z.to_int f) in
  "|" ^ String.concat "\\|" (String.split_on_char '|' name) ^ "|"

let rec term (names : string list) : term -> string = function
  | Var x -> "x" ^ Z.to_string x
  | Fun (f, []) -> symbol names f
  | Fun (f, ts) -> "(" ^ String.concat " " (symbol names f :: List.map (term names) ts) ^ ")"

(* A claim in the words of its goal. *)
let rec claim (is_about_cost : bool) : claim -> string = function
  | Poly k when Z.equal k Z.zero -> "O(1)"
  | Poly k -> "O(n^" ^ Z.to_string k ^ ")"
  | Exp -> "EXP"
  | DoubleExp -> "2-EXP"
  | Finite -> if is_about_cost then "FINITE" else "SAST"
  | AST -> "AST"
  | CostAtMost (_, q) -> "COST <= " ^ number q
  | Omega k -> "Omega(n^" ^ Z.to_string k ^ ")"
  | NonPoly -> "NON_POLY"
  | NonSAST -> if is_about_cost then "INF" else "Non-SAST"
  | NonAST -> "Non-AST"
  | Unknown -> "?"
  | WorstCase (lower, upper) ->
      "WORST_CASE(" ^ claim is_about_cost lower ^ "," ^ claim is_about_cost upper ^ ")"

let entries (system : system) : Z.t list =
  match system.starts with AllTerms -> [] | BasicTerms entries -> entries

let print_setting (system : system) (names : string list) (is_about_cost : bool) : unit =
  let named = List.sort_uniq compare (List.map (fun f -> List.nth names (Z.to_int f)) (entries system)) in
  Printf.printf "Setting: %s rewriting, %s start terms%s, goal %s\n"
    (match system.strategy with Innermost -> "innermost" | Full -> "full")
    (match system.starts with AllTerms -> "all" | BasicTerms _ -> "basic")
    (match named with
    | [] -> ""
    | [ name ] -> " with the entry " ^ name
    | _ -> " with the entries " ^ String.concat " and " named)
    (if is_about_cost then "complexity" else "termination");
  match List.length (List.filter (fun rule -> Z.equal rule.cost.qnum Z.zero) system.rules) with
  | 0 -> ()
  | free -> Printf.printf "Free rules, whose steps the claim does not count: %d\n" free

(* The system as a problem file in ARI. *)
let print_problem (system : system) (names : string list) : unit =
  print_endline "(format PTRS)";
  Printf.printf "(STRATEGY %s)\n" (match system.strategy with Innermost -> "INNERMOST" | Full -> "FULL");
  Printf.printf "(STARTTERM %s)\n" (match system.starts with AllTerms -> "ALL" | BasicTerms _ -> "BASIC");
  List.iter (fun f -> Printf.printf "(ENTRY %s)\n" (symbol names f)) (entries system);
  system.arities
  |> List.iteri (fun f arity -> Printf.printf "(fun %s %s)\n" (symbol names (Z.of_int f)) (Z.to_string arity));
  let branch (p, t) = Printf.sprintf "(%s :prob %s)" (term names t) (number p) in
  system.rules
  |> List.iter (fun rule ->
         Printf.printf "(prule %s (%s) :cost %s)\n" (term names rule.lhs)
           (String.concat " " (List.map branch rule.branches))
           (number rule.cost))

let accept (certificate : certificate) (st : state) (proved : claim) (shows_problem : bool) : unit =
  let is_about_cost = certificate.is_about_cost in
  print_endline ("CERTIFIED " ^ match proved with Unknown -> "COST" | _ -> claim is_about_cost proved);
  print_setting st.sys st.names is_about_cost;
  if shows_problem then print_problem st.sys st.names;
  match proved with
  | CostAtMost (t, _) when shows_problem -> print_endline ("; The term: " ^ term st.names t)
  | _ -> ()

let run (path : string) (argument : string option) (shows_problem : bool) : unit =
  let read = function Ok value -> value | Rejected cause | Uncovered cause -> unusable cause in
  let certificate = read (read_certificate (read_json path)) in
  let argument = Option.map (fun text -> read (read_argument certificate.given_symbols text)) argument in
  match verify certificate argument with
  | Ok (st, proved) -> accept certificate st proved shows_problem
  | Uncovered what -> unusable ("the verified checker does not cover " ^ what)
  | Rejected reason ->
      print_endline ("REJECTED " ^ String.escaped reason);
      exit 1

let rec parse (path : string option) (argument : string option) (shows_problem : bool) : string list -> unit = function
  | ("-h" | "--help") :: _ -> print_endline usage
  | "--print-problem" :: rest -> parse path argument true rest
  | "--term" :: text :: rest when argument = None -> parse path (Some text) shows_problem rest
  | word :: rest when path = None && (word = "-" || not (String.starts_with ~prefix:"-" word)) ->
      parse (Some word) argument shows_problem rest
  | word :: _ -> unusable ("unexpected argument " ^ word ^ "; see surely-verified --help")
  | [] -> (
      match path with
      | Some path -> run path argument shows_problem
      | None -> unusable "no certificate given; see surely-verified --help")

let () =
  try parse None None false (List.tl (Array.to_list Sys.argv)) with
  | Sys_error cause | Yojson.Json_error cause -> unusable cause
  | Stack_overflow | Out_of_memory -> unusable "the certificate exceeds the limit on memory or stack"
