(** [narrowing]: a subterm of a call that is an innermost redex in every instance is rewritten.
    This file has the check, and how the new ADPs relate to the old one. *)
From Surely Require Import Prelude Semantics.EvaluationFacts Rewriting.Estimate Rewriting.Positions.
From Surely Require Export Rewriting.Instances.

(** The call [c] under [s], with [b] at [position]. *)
Definition rewritten (c : call) (position : list nat) (s : nat -> term) (b : term) : call :=
  {| branch := branch c; callee := replace_at (subst s (callee c)) position b |}.

(** The calls of [a] under [s], with [new] in place of the call at [k]. *)
Definition calls_around (a : adp) (k : nat) (s : nat -> term) (new : call) : list call :=
  map (call_instance s) (firstn k (calls a)) ++ new :: map (call_instance s) (skipn (S k) (calls a)).

(** That the unifier is one is tested, as only its completeness is proved. *)
Definition narrow (a : adp) (k : nat) (c : call) (position : list nat) (redex : term) (r : rule)
    : result adp :=
  match branches r with
  | [(_, rhs)] =>
      do (dl, dr) <- need (unify_terms redex (lhs r) [pattern a] []) "the rule does not unify";
      require term_eqb (subst dl redex) (subst dr (lhs r)) otherwise "unification ran out of fuel";
      Ok (with_calls (adp_instance a dl)
                     (calls_around a k dl (rewritten c position dl (subst dr rhs))))
  | _ => Rejected "the rule for the redex is probabilistic"
  end.

Definition check_narrowing (st : state) (P : subproblem) (number k : nat) (position : list nat)
    : result subproblem :=
  require is_innermost st otherwise "the step relies on innermost rewriting";
  require match asks P with AlmostSure => false | _ => true end
    otherwise "narrowing does not keep the real chains";
  do a <- pick_at (adps P) number;
  do c <- pick_at (calls a) k;
  do redex <- need (subterm_at (callee c) position) "the position names nothing";
  require negb (is_empty position) otherwise "the position is the root of the call";
  do found <- rules_at_redex st (usable P) (pattern a) redex;
  require tuples P || (length found <=? 1)%nat otherwise "the scheduler has a choice of rules";
  require existsb (fun i => if matcher (lhs (rule_at st i)) redex then true else false) found
    otherwise "the redex may be stuck";
  do new <- map_all (fun i => narrow a k c position redex (rule_at st i)) found;
  Ok (with_adps P (set_nth (adps P) number (hd a new) ++ tl new)).

Lemma in_calls_around a k c s new c' : nth_error (calls a) k = Some c ->
  In c' (calls_around a k s new) ->
  c' = new \/ exists old, In old (calls a) /\ c' = call_instance s old.
Proof.
  intros Hc%split_around [-> | H]%in_elt_inv; [auto | right]. rewrite <- map_app in H.
  apply in_map_iff in H as (old & <- & H). exists old. split; [| reflexivity].
  rewrite Hc. apply in_app_or in H as [H | H]; auto using in_or_app, in_cons.
Qed.

Lemma calls_around_keeps a k c s new old : nth_error (calls a) k = Some c ->
  In old (calls a) -> old = c \/ In (call_instance s old) (calls_around a k s new).
Proof.
  intros Hc%split_around H. rewrite Hc in H. unfold calls_around. rewrite in_app_iff in *.
  destruct H as [H | [H | H]]; auto using in_map, in_cons.
Qed.

Section Narrowed.
Variables (st : state) (P : subproblem) (a : adp) (k : nat) (c : call).
Variables (position : list nat) (redex : term).

(** A step with one branch takes [t] to [b]. *)
Definition contracts (t b : term) : Prop := exists i p, move st t i [(p, b)].

(** [new] under [s'] is [a] under [s], with [b] in place of the redex. *)
Record narrows (new : adp) (s' s : nat -> term) (b : term) : Prop := {
  same_origin : origin new = origin a;
  same_status : status new = status a;
  same_match : subst s (pattern a) = subst s' (pattern new);
  same_calls : map (call_instance s') (calls new) = calls_around a k s (rewritten c position s b) }.

(** The ADPs [news] stand for the steps at the redex, in each instance of [a]. *)
Record narrowing_of (news : list adp) : Prop := {
  news_wf : forall new, In new news -> wf_adp st new;
  from_new : forall new s', In new news -> is_anf st (subst s' (pattern new)) = true ->
    exists s b, narrows new s' s b /\ contracts (subst s redex) b;
  always_redex : forall s, is_anf st (subst s (pattern a)) = true ->
    exists b, contracts (subst s redex) b /\
      (tuples P = false -> forall b', contracts (subst s redex) b' -> b' = b);
  to_new : forall s i d, is_anf st (subst s (pattern a)) = true -> move st (subst s redex) i d ->
    exists p b new s', d = [(p, b)] /\ In new news /\ narrows new s' s b }.

Hypotheses (HP : common_invariant st P) (Ha : In a (adps P)).
Hypotheses (Hc : nth_error (calls a) k = Some c) (Hposition : position <> []).
Hypothesis Hredex : subterm_at (callee c) position = Some redex.

Let narrowed dl b := with_calls (adp_instance a dl) (calls_around a k dl (rewritten c position dl b)).

Lemma narrow_ok r new : narrow a k c position redex r = Ok new -> exists p rhs dl dr,
  branches r = [(p, rhs)] /\ unify_terms redex (lhs r) [pattern a] [] = Some (dl, dr) /\
  subst dl redex = subst dr (lhs r) /\ new = narrowed dl (subst dr rhs).
Proof using.
  unfold narrow. destruct (branches r) as [| [p rhs] [|]]; try easy. intros H.
  passed H as [dl dr] Hunify%need_ok. required H as E%term_eqb_eq. injection H as <-. eauto 8.
Qed.

Lemma narrowed_narrows dl b s' s : (forall t, subst s' (subst dl t) = subst s t) ->
  narrows (narrowed dl b) s' s (subst s' b).
Proof using Hredex.
  intros Hs. split; try reflexivity; [symmetry; apply Hs |]. cbn [narrowed with_calls calls].
  assert (Hmap : forall l,
    map (call_instance s') (map (call_instance dl) l) = map (call_instance s) l).
  { intros l. rewrite map_map. apply map_ext. intros old. unfold call_instance. simpl.
    now rewrite Hs. }
  unfold calls_around. rewrite map_app. cbn [map]. rewrite !Hmap. do 2 f_equal.
  unfold call_instance, rewritten. cbn [branch callee].
  now rewrite (replace_at_subst _ _ _ _ _ (subterm_at_subst dl _ _ _ Hredex)), Hs.
Qed.

Lemma narrowed_wf dl b : incl (variables b) (variables (subst dl redex)) -> wf_adp st (narrowed dl b).
Proof using HP Ha Hc Hposition Hredex.
  intros Hb.
  destruct (adp_instance_wf st a dl (adps_wf _ _ HP a Ha)) as [? ? Hcall Hvariables Hbranch].
  pose proof (in_map (call_instance dl) _ _ (nth_error_In _ _ Hc)) as Hin.
  pose proof (subterm_at_subst dl _ _ _ Hredex) as Hat.
  split; try assumption;
    intros c' [-> | (old & Hold%(in_map (call_instance dl)) & ->)]%(in_calls_around _ _ _ _ _ _ Hc);
    auto; cbn [rewritten callee].
  - specialize (Hcall _ Hin). simpl in Hcall. now destruct position, (subst dl (callee c)).
  - intros x Hx%(replace_at_variables _ _ _ _ Hat). apply (Hvariables _ Hin).
    apply in_app_or in Hx as [Hx | Hx%Hb]; [assumption |].
    now apply (variables_subterm _ _ (subterm_at_in _ _ _ Hat)).
  - apply (Hbranch _ Hin).
Qed.

Lemma redex_is_innermost found s : rules_at_redex st (usable P) (pattern a) redex = Ok found ->
  found <> [] -> is_anf st (subst s (pattern a)) = true ->
  is_anf st (subst s redex) = true /\ forall i d, move st (subst s redex) i d -> In i found.
Proof using HP Ha Hc Hposition Hredex.
  intros Hfound Hsome Hanf. apply nth_error_In in Hc as Hin. destruct HP as [Hwf _ Hadps Htame _].
  apply (rules_at_redex_sound st _ _ s Hwf _ _ Hfound Hsome).
  - apply (in_scope_subterm _ _ _ (callee c)); [| eauto using subterm_at_in].
    apply call_in_scope; now auto.
  - specialize (Htame a c s Ha Hin Hanf). apply (subterm_at_subst s) in Hredex as Hat.
    destruct position as [| i rest]; [easy |].
    apply subterm_at_cons in Hat as (f & ls & t & rs & E & _ & Ht%subterm_at_in & _).
    apply (tame_subterm st _ t); [apply Htame | exact Ht]. rewrite E. apply in_elt.
Qed.

Lemma Forall2_left {A B} (rel : A -> B -> Prop) l l' x :
  Forall2 rel l l' -> In x l -> exists y, In y l' /\ rel x y.
Proof using.
  induction 1 as [| ? ? ? ? ? _ IH]; [easy |]. intros [<- | (z & ? & ?)%IH]; simpl; eauto.
Qed.

Lemma Forall2_right {A B} (rel : A -> B -> Prop) l l' y :
  Forall2 rel l l' -> In y l' -> exists x, In x l /\ rel x y.
Proof using.
  induction 1 as [| ? ? ? ? ? _ IH]; [easy |]. intros [<- | (z & ? & ?)%IH]; simpl; eauto.
Qed.

Lemma narrowing_established found news j theta :
  rules_at_redex st (usable P) (pattern a) redex = Ok found ->
  (tuples P = false -> (length found <= 1)%nat) ->
  In j found -> redex = subst theta (lhs (rule_at st j)) ->
  Forall2 (fun i new => narrow a k c position redex (rule_at st i) = Ok new) found news ->
  narrowing_of news.
Proof using HP Ha Hc Hposition Hredex.
  intros Hfound Hsingle Hj Hmatch Hnews. pose proof (wf_rules _ (state_wf _ _ HP)) as Hwf.
  assert (Hsome : found <> []) by now intros ->.
  pose proof (fun s => redex_is_innermost found s Hfound Hsome) as Hinner.
  assert (Hrule : forall i, In i found -> nth_error (rules st) i = Some (rule_at st i)).
  { unfold rules_at_redex in Hfound. required Hfound as _. injection Hfound as <-.
    now intros i Hi%rules_at_root_usable. }
  assert (Hcontracts : forall i p rhs s s', In i found -> branches (rule_at st i) = [(p, rhs)] ->
    is_anf st (subst s (pattern a)) = true -> subst s redex = subst s' (lhs (rule_at st i)) ->
    contracts (subst s redex) (subst s' rhs)).
  { intros i p rhs s s' Hi Hbranches Hanf E. exists i, p.
    change [(p, subst s' rhs)] with (map_dist (subst s') [(p, rhs)]). rewrite <- Hbranches.
    apply move_root; auto. intros _. now apply Hinner. }
  split.
  - intros new (i & Hi & H)%(Forall2_right _ _ _ _ Hnews).
    apply narrow_ok in H as (p & rhs & dl & dr & Hbranches & _ & E & ->).
    apply narrowed_wf. rewrite E. apply variables_subst_incl, (branch_variables st Hwf _ p).
    + eauto using nth_error_In.
    + rewrite Hbranches. now left.
  - intros new s' (i & Hi & H)%(Forall2_right _ _ _ _ Hnews) Hanf.
    apply narrow_ok in H as (p & rhs & dl & dr & Hbranches & _ & E & ->).
    exists (fun x => subst s' (dl x)), (subst s' (subst dr rhs)).
    split; [apply narrowed_narrows, subst_subst |]. rewrite subst_subst.
    apply (Hcontracts i p); auto; rewrite <- !subst_subst; [assumption | now rewrite E].
  - intros s Hanf. destruct (Forall2_left _ _ _ _ Hnews Hj) as (new & _ & H).
    apply narrow_ok in H as (p & rhs & _ & _ & Hbranches & _).
    assert (E : subst s redex = subst (fun x => subst s (theta x)) (lhs (rule_at st j)))
      by now rewrite <- subst_subst, <- Hmatch.
    eexists. split; [apply (Hcontracts j p rhs s _ Hj Hbranches Hanf E) |].
    intros Hlength%Hsingle b' (i & q & Hmove). destruct (Hinner s Hanf) as [Hready Hlisted].
    assert (i = j) as ->.
    { apply Hlisted in Hmove. destruct found as [| ? [|]]; simpl in *; lia. }
    destruct (move_at_root _ _ _ _ Hmove Hready) as (r & s' & Hr & E' & Hd).
    rewrite (rule_at_nth _ _ _ Hr) in *. rewrite E' in E.
    rewrite (branches_agree st Hwf r _ _ (nth_error_In _ _ Hr) E), Hbranches in Hd. now injection Hd.
  - intros s i d Hanf Hmove. destruct (Hinner s Hanf) as [Hready Hlisted].
    destruct (Forall2_left _ _ _ _ Hnews (Hlisted i d Hmove)) as (new & Hnew & H).
    destruct (move_at_root _ _ _ _ Hmove Hready) as (r & s' & Hr & E & ->).
    rewrite (rule_at_nth _ _ _ Hr) in H.
    apply narrow_ok in H as (p & rhs & dl & dr & -> & Hunify & _ & ->).
    destruct (unify_terms_complete _ _ [pattern a] [] _ _ E)
      as (dl' & dr' & rest & E' & Hleft & Hright).
    rewrite Hunify in E'. injection E' as <- <-.
    exists p, (subst s' rhs), (narrowed dl (subst dr rhs)), rest. do 2 (split; [easy |]).
    rewrite <- Hright. now apply narrowed_narrows.
Qed.
End Narrowed.

(** [l] is [old] with [news] in place of one occurrence of [a]. *)
Record exchanged (old : list adp) (a : adp) (news l : list adp) : Prop := {
  only_news_added : forall b, In b l -> In b old \/ In b news;
  others_kept : forall b, In b old -> b = a \/ In b l;
  news_added : incl news l }.

Theorem narrowing_ok st P number k position P' : check_narrowing st P number k position = Ok P' ->
  exists a c redex news l, P' = with_adps P l /\ In a (adps P) /\ nth_error (calls a) k = Some c /\
    position <> [] /\ subterm_at (callee c) position = Some redex /\ exchanged (adps P) a news l /\
    (common_invariant st P -> narrowing_of st P a k c position redex news).
Proof.
  unfold check_narrowing. intros H. required H as _. required H as _.
  passed H as a Ha%pick_at_ok. passed H as c Hc%pick_at_ok. passed H as redex Hredex%need_ok.
  required H as Hbelow. passed H as found Hfound. required H as Hsingle.
  required H as (j & Hj & Hmatch)%existsb_exists.
  passed H as news Hnews%map_all_ok. injection H as <-.
  assert (Hposition : position <> []) by now intros ->. apply nth_error_In in Ha as Hin.
  exists a, c, redex, news. eexists. do 5 (split; [easy |]). split.
  - destruct Hnews as [| i new found news _ _]; [easy |]. simpl. split.
    + intros b [[-> | Hb]%in_set_nth | Hb]%in_app_or; simpl; auto.
    + intros b Hb. destruct (set_nth_keeps _ _ _ new _ Ha Hb); auto using in_or_app.
    + intros b [<- | Hb]; apply in_or_app; [left; eapply nth_error_In, set_nth_same, Ha | auto].
  - intros HP. destruct (matcher _ redex) as [theta |] eqn:E; [| easy].
    apply narrowing_established with found j theta; auto using matcher_sound.
    intros Hflag. rewrite Hflag in Hsingle. now apply Nat.leb_le.
Qed.

Lemma narrowing_asks st P number k position P' :
  check_narrowing st P number k position = Ok P' -> asks P' = asks P.
Proof. now intros (a & c & redex & news & l & -> & _)%narrowing_ok. Qed.

Lemma narrowing_not_almost_sure st P number k position P' :
  check_narrowing st P number k position = Ok P' -> asks P <> AlmostSure.
Proof. unfold check_narrowing. intros H E. required H as _. now rewrite E in H. Qed.

(** * The invariants *)

Lemma move_keeps_tame_arguments (st : state) usable t i d : is_innermost st = true ->
  tame_arguments st usable t -> is_anf st t = false -> move st t i d ->
  In i usable /\ forall p u, In (p, u) d -> tame_arguments st usable u.
Proof.
  intros Hin Htame Hanf H. apply move_in_argument in H as (f & ls & u & rs & e & -> & H & ->); auto.
  pose proof (Htame u (in_elt _ _ _)) as Hu. split; [eapply Hu; [constructor | eassumption] |].
  intros p ? (v & Hv & ->)%in_map_dist w [-> | Hw]%in_elt_inv.
  - intros w j d Hw. apply Hu. eauto using reaches_trans, reaches_move.
  - apply Htame. simpl. rewrite in_app_iff in *. simpl. tauto.
Qed.

Lemma narrowing_common st P a k c position redex news l :
  common_invariant st P -> In a (adps P) -> nth_error (calls a) k = Some c -> position <> [] ->
  subterm_at (callee c) position = Some redex -> exchanged (adps P) a news l ->
  narrowing_of st P a k c position redex news -> common_invariant st (with_adps P l).
Proof.
  intros [Hwf Hin Hadps Htame Hclosed] Ha Hc Hposition Hredex [Hadded _ _] [Hnews Hfrom _ _].
  split; try assumption; [intros b [Hb | Hb]%Hadded; auto |].
  intros new c' s' [Hb | Hnew]%Hadded Hc' Hanf; [eauto |].
  destruct (Hfrom new s' Hnew Hanf) as (s & b & [_ _ E Hcalls] & i & p & Hmove). rewrite <- E in Hanf.
  apply (in_map (call_instance s')) in Hc'. rewrite Hcalls in Hc'.
  change (subst s' (callee c')) with (callee (call_instance s' c')).
  apply (in_calls_around _ _ _ _ _ _ Hc) in Hc' as [-> | (old & Hold & ->)]; [| simpl; eauto].
  apply (subterm_at_subst s) in Hredex.
  eapply (move_keeps_tame_arguments st _ (subst s (callee c)));
    eauto using nth_error_In, reducible_below, move_not_normal, move_at. now left.
Qed.
