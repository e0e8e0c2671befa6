(** Reads the problem of a certificate, and checks that it is well formed. *)
From Surely Require Import Prelude Base.Names.

Definition read_branch (signature known : list nat) (b : Q * flat_term) : result (Q * term) :=
  do t <- read_term signature (snd b);
  require Qlt_bool 0 (fst b) otherwise "a probability is not positive";
  require forallb (fun x => mem x known) (variables t) otherwise "a branch has an extra variable";
  Ok (fst b, t).

Definition total (d : dist) : Q := fold_right (fun b rest => reduce (fst b + rest)) 0 d.

Definition read_rule (signature : list nat) (given : given_rule) (price : Q) : result rule :=
  require (if free given then Qeq_bool price 0 else Qlt_bool 0 price)
    otherwise "a cost is negative, or disagrees with the field free";
  do l <- read_term signature (given_lhs given);
  require negb (is_variable l) otherwise "a left side is a variable";
  do d <- map_all (read_branch signature (variables l)) (given_branches given);
  require Qeq_bool (total d) 1 otherwise "the probabilities of a rule do not sum to 1";
  Ok {| lhs := l; branches := d; cost := price |}.

Definition roots (rs : list rule) : list nat :=
  nodup Nat.eq_dec (flat_map (fun r => match lhs r with Fun f _ => [f] | Var _ => [] end) rs).

(** The defined symbols with this name. *)
Definition entry_symbols (called : list string) (defined : list nat) (name : string) :=
  let found := filter (fun f => String.eqb (nth f called EmptyString) name) defined in
  require negb (is_empty found) otherwise "no rule defines an entry";
  Ok found.

Definition read_problem (c : certificate) : result state :=
  let signature := map snd (given_symbols c) in
  let called := map fst (given_symbols c) in
  do _ <- check_fresh [] (given_symbols c);
  let plain := map (fun r => if free r then 0 else 1) (given_rules c) in
  let prices := if is_empty (given_costs c) then plain else given_costs c in
  require length prices =? length plain otherwise "not each rule has one cost";
  do rs <- map_all (fun '(r, price) => read_rule signature r price) (combine (given_rules c) prices);
  require is_basic_start c || is_empty (given_entries c)
    otherwise "only basic start terms have entries";
  let defined := roots rs in
  do entries <- map_all (entry_symbols called defined) (given_entries c);
  Ok {| sys := {| arities := signature; rules := rs; strategy := given_strategy c;
                  starts := if is_basic_start c then BasicTerms (concat entries) else AllTerms |};
        callable := defined; names := called |}.

Lemma total_eq d : total d == mean d (fun _ _ => 1).
Proof. induction d as [|[p t] d IH]; [reflexivity |]. cbn. fold (total d). rewrite reduce_eq, IH. ring. Qed.

Lemma read_rule_wf R given price r : read_rule (arities R) given price = Ok r -> wf_rule R r.
Proof.
  unfold read_rule. intros H. required H as Hprice. passed H as l Hl%read_term_fits.
  required H as Hroot. passed H as d Hd%map_all_ok. required H as Hsum%Qeq_bool_iff.
  injection H as <-. split; [exact Hl |]. cbn [lhs branches cost].
  split; [now intros x -> |]. split.
  { destruct (free given); [apply Qeq_bool_iff in Hprice | apply Qlt_bool_iff in Hprice]; lra. }
  split; [now rewrite <- total_eq |]. intros p t Hin.
  destruct (forall2_in_right _ _ _ _ Hd Hin) as [b Hb]. unfold read_branch in Hb.
  passed Hb as u Hu%read_term_fits. required Hb as Hp%Qlt_bool_iff. required Hb as Hknown.
  injection Hb as <- <-. split; [assumption |]. split; [exact Hu |].
  rewrite forallb_forall in Hknown. intros x. rewrite <- !in_variables. now intros Hx%Hknown%mem_in.
Qed.

Lemma in_roots R f : In f (roots (rules R)) <-> defined R f.
Proof.
  unfold roots. rewrite nodup_In, in_flat_map. split.
  - intros (r & Hr & H). destruct (lhs r) as [| g ts] eqn:E; [easy |].
    destruct H as [-> | []]. now exists r, ts.
  - intros (r & ts & Hr & E). exists r. rewrite E. simpl. auto.
Qed.

Theorem read_problem_initial c st : read_problem c = Ok st -> is_initial st.
Proof.
  unfold read_problem. cbv zeta. intros H. passed H as fresh _. required H as _.
  passed H as rs Hrs%map_all_ok. required H as _. passed H as entries _. injection H as H.
  assert (Hwf : wf_system st).
  { intros r Hr. rewrite <- H in Hr. destruct (forall2_in_right _ _ _ _ Hrs Hr) as [[given price] E].
    apply (read_rule_wf st given price). now rewrite <- H. }
  assert (Hdefined : forall f, In f (callable st) <-> defined st f).
  { intros f. rewrite <- in_roots. now rewrite <- H. }
  split; [| assumption]. split; [assumption | |].
  - intros r Hr. destruct (lhs r) as [y | f ts] eqn:E; [now apply (lhs_not_variable st Hwf r Hr) in E |].
    apply mem_in, Hdefined. now exists r, ts.
  - intros f (r & ts & Hr & E)%Hdefined. apply nth_error_Some.
    destruct (Hwf r Hr) as [Hfits _]. rewrite (Hfits f ts); [easy |]. rewrite E. apply subterms_self.
Qed.
