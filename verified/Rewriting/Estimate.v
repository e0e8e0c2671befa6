(** What the calls of a rule can turn into: "Estimates" and Lemma 5 of docs/semantics.md, and their
    form for full rewriting in docs/rules/dependency-pairs.md. *)
From Surely Require Import Prelude Semantics.EvaluationFacts.
From Surely Require Export Rewriting.Sketch Rewriting.Unify.
Local Open Scope nat_scope.

(** * The estimates *)
Section Estimate.
(** The variables of all terms come from the left side [l]. *)
Variables (st : state) (usable : list nat) (l : term).

(** Whether [a] holds a redex, whatever its variables and holes stand for. *)
Fixpoint holds_redex (a : sketch) : bool :=
  match a with
  | Node f parts =>
      existsb holds_redex parts ||
      mem f (callable st) && existsb (fun r => covers (lhs r) a) (rules st)
  | _ => false
  end.

Definition has_reducible_argument (a : sketch) : bool :=
  match a with Node _ parts => existsb holds_redex parts | _ => false end.

(** The instance of [l] with which [a] overlaps the left side [other], if it does. *)
Definition overlap (a : sketch) (other : term) : option sketch :=
  match unify a other with
  | None => None
  | Some d =>
      let instance := instantiate d (left_sketch l) in
      if is_innermost st &&
         (has_reducible_argument instance ||
          has_reducible_argument (instantiate d (right_sketch other)))
      then None else Some instance
  end.

Definition overlaps (a : sketch) (other : term) : bool := if overlap a other then true else false.

Fixpoint overlapping_from (first : nat) (rs : list rule) (a : sketch) : list nat :=
  match rs with
  | [] => []
  | r :: rs' =>
      if negb (clashes a (lhs r)) && mem first usable && overlaps a (lhs r)
      then first :: overlapping_from (S first) rs' a else overlapping_from (S first) rs' a
  end.

(** The usable rules that overlap with [a] at its root, in order. *)
Definition rules_at_root (a : sketch) : list nat :=
  match a with
  | Node f _ => if mem f (callable st) then overlapping_from 0 (rules st) a else []
  | _ => []
  end.

Fixpoint cap (t : term) : sketch :=
  match t with
  | Var x => if is_innermost st then Named (on_left x) else Hole
  | Fun f ts => let a := Node f (map cap ts) in if is_empty (rules_at_root a) then a else Hole
  end.

(** [args] *)
Definition cap_arguments (t : term) : sketch :=
  match t with Var x => Named (on_left x) | Fun f ts => Node f (map cap ts) end.

(** The rules that may fire at the root of [t]. *)
Definition may_fire (t : term) : list nat :=
  if is_call st t then rules_at_root (cap_arguments t) else [].

(** The rules that may fire at a subterm of [t], with repetitions. *)
Definition may_fire_in (t : term) : list nat := flat_map may_fire (subterms t).

(** The usable rules that may rewrite a term whose arguments are normal in every instance. *)
Definition rules_at_redex (t : term) : result (list nat) :=
  require negb (has_hole (cap_arguments t)) otherwise "an argument of the redex may be reducible";
  Ok (rules_at_root (left_sketch t)).
End Estimate.

(** * Runs below the root *)
Section Runs.
Variable st : state.

(** Steps below the root take [t] to [u]. *)
Definition reaches_inside (t u : term) : Prop :=
  exists f ts vs, t = Fun f ts /\ u = Fun f vs /\ Forall2 (reaches st) ts vs.

Lemma reaches_inside_refl f ts : reaches_inside (Fun f ts) (Fun f ts).
Proof using. exists f, ts, ts. repeat split. induction ts; constructor; auto using reaches_refl. Qed.

Lemma reaches_inside_reaches t u : reaches_inside t u -> reaches st t u.
Proof using.
  intros (f & ts & vs & -> & -> & H).
  enough (forall ls, reaches st (Fun f (ls ++ ts)) (Fun f (ls ++ vs))) as Hall by apply (Hall []).
  induction H as [| t v ts vs Ht _ IH]; intros ls; [constructor |].
  eapply reaches_trans; [apply reaches_below, Ht |].
  specialize (IH (ls ++ [v])). now rewrite <- !app_assoc in IH.
Qed.

Lemma result_of_inside t u : result_of st t u <-> reaches_inside t u /\ is_anf st u = true.
Proof using.
  split.
  - intros (f & ts & vs & -> & -> & H). split.
    + exists f, ts, vs. repeat split. induction H; constructor; tauto.
    + unfold is_anf. simpl. induction H as [| t v ts vs [_ Hv]]; simpl; now rewrite ?Hv.
  - intros [(f & ts & vs & -> & -> & H) Hanf]. exists f, ts, vs. repeat split.
    unfold is_anf in Hanf. simpl in Hanf. induction H; constructor; simpl in Hanf;
      apply andb_true_iff in Hanf; tauto.
Qed.

(** A run stays below the root, or it has a first step there. *)
Lemma first_root_step f ts u : reaches st (Fun f ts) u ->
  reaches_inside (Fun f ts) u \/
  exists i r s, nth_error (rules st) i = Some r /\ reaches_inside (Fun f ts) (subst s (lhs r)) /\
    (is_innermost st = true -> is_anf st (subst s (lhs r)) = true).
Proof using.
  remember (Fun f ts) as t eqn:E. intros H. revert ts E.
  induction H as [t | t v u (i & d & p & Hmove & Hv) _ IH]; intros ts E.
  { left. subst. apply reaches_inside_refl. }
  destruct Hmove as [i r s t Hr Ht Hanf | g ls t rs i d Hmove].
  { right. exists i, r, s. rewrite <- Ht. repeat split; auto. rewrite E. apply reaches_inside_refl. }
  injection E as -> _. apply in_map_dist in Hv as (t' & Ht' & ->).
  assert (Hback : forall w, reaches_inside (Fun f (ls ++ t' :: rs)) w ->
                            reaches_inside (Fun f (ls ++ t :: rs)) w).
  { intros w (? & ? & vs & [= <- <-] & -> & H). exists f, (ls ++ t :: rs), vs. repeat split.
    apply Forall2_app_inv_l in H as (before & after & Hls & Hrs & ->).
    apply Forall2_app; [assumption |]. inversion_clear Hrs.
    constructor; eauto using reaches_trans, reaches_move. }
  destruct (IH _ eq_refl) as [H | (j & r & s & Hr & H & Hanf)]; [auto | right; eauto 8].
Qed.

Lemma tame_for_all_rules t : tame st (seq 0 (length (rules st))) t.
Proof using.
  intros u i d _ H%move_rule. apply in_seq. split; [lia |]. apply nth_error_Some. congruence.
Qed.
End Runs.

(** * Lemma 5 *)
Section Soundness.
Variables (st : state) (usable : list nat) (l : term) (s : nat -> term).
Hypothesis Hwf : wf_state st.

(** What the strategy asks of a redex. *)
Definition ready (u : term) : Prop := is_innermost st = true -> is_anf st u = true.

(** [l] is a left side that may be rewritten under [s], and [t] is a term over its variables. *)
Definition in_scope (t : term) : Prop :=
  (forall x, l <> Var x) /\ ready (subst s l) /\ incl (variables t) (variables l).

Lemma in_scope_subterm t u : in_scope t -> In u (subterms t) -> in_scope u.
Proof using.
  intros (Hl & Hready & Ht) Hu%variables_subterm. repeat split; eauto using incl_tran.
Qed.

Lemma in_scope_argument f ts t : in_scope (Fun f ts) -> In t ts -> in_scope t.
Proof using. eauto using in_scope_subterm, subterms_argument, subterms_self. Qed.

Lemma in_scope_variable x : is_innermost st = true -> in_scope (Var x) -> is_normal st (s x) = true.
Proof using.
  intros Hin (Hl & Hready & Hx). apply (anf_binds_normal st s l); auto. apply Hx. now left.
Qed.

Lemma normal_holds_no_redex env a : forall t,
  fills env a t -> is_normal st t = true -> holds_redex st a = false.
Proof using.
  induction a as [| x | f parts IH] using sketch_induction; try easy. intros t Ht.
  rewrite is_normal_eq. intros [Hroot%negb_true_iff Hanf]%andb_true_iff. cbn [holds_redex].
  apply orb_false_iff. split; apply not_true_iff_false.
  - intros (a & Ha & H)%existsb_exists. apply fills_node_inv in Ht as (ts & -> & Hts).
    destruct (filled_part _ _ _ _ Hts Ha) as (t & Hin & Ht). rewrite Forall_forall in IH.
    rewrite (IH a Ha t Ht) in H; [easy |]. now apply (proj1 (forallb_forall _ _) Hanf).
  - intros [_ (r & Hr & H)%existsb_exists]%andb_true_iff.
    destruct (covers_sound _ _ _ _ H Ht) as [s' E].
    apply not_true_iff_false in Hroot. apply Hroot, is_redex_iff. now exists r, s'.
Qed.

Lemma anf_has_no_reducible_argument env a t :
  fills env a t -> is_anf st t = true -> has_reducible_argument st a = false.
Proof using.
  destruct a as [| | f parts]; try easy. intros (ts & -> & Hts)%fills_node_inv Hanf.
  apply not_true_iff_false. intros (a & Ha & H)%existsb_exists.
  destruct (filled_part _ _ _ _ Hts Ha) as (t & Hin & Ht).
  rewrite (normal_holds_no_redex env a t Ht) in H; [easy |].
  now apply (proj1 (forallb_forall _ _) Hanf).
Qed.

Lemma overlap_complete a other s' :
  ready (subst s l) -> ready (subst s' other) -> fills (both s s') a (subst s' other) ->
  exists instance, overlap st l a other = Some instance /\ fills (both s s') instance (subst s l).
Proof using.
  intros Hl Hother (d & E & Hd)%unify_complete. unfold overlap, ready in *. rewrite E. cbv zeta.
  pose proof (fills_instantiate _ d _ _ Hd (fills_left s s' l)) as Hleft.
  pose proof (fills_instantiate _ d _ _ Hd (fills_right s s' other)) as Hright.
  eexists. split; [| exact Hleft]. destruct (is_innermost st); [| reflexivity].
  now rewrite (anf_has_no_reducible_argument _ _ _ Hleft),
    (anf_has_no_reducible_argument _ _ _ Hright) by auto.
Qed.

Lemma in_overlapping_from a i rs : forall first,
  In i (overlapping_from st usable l first rs a) <->
  exists r, In (i, r) (enumerate_from first rs) /\
            negb (clashes a (lhs r)) && mem i usable && overlaps st l a (lhs r) = true.
Proof using.
  induction rs as [| r rs IH]; intros first; simpl; [now split; [| intros (r & [] & _)] |].
  destruct (_ && overlaps st l a (lhs r)) eqn:E; simpl; rewrite IH; split.
  - intros [<- | (r' & Hr & H)]; eauto.
  - intros (r' & [[= -> ->] | Hr] & Htest); eauto.
  - intros (r' & Hr & H); eauto.
  - intros (r' & [[= -> ->] | Hr] & Htest); [congruence | eauto].
Qed.

Lemma rules_at_root_usable a i : In i (rules_at_root st usable l a) ->
  In i usable /\ nth_error (rules st) i = Some (rule_at st i).
Proof using.
  destruct a as [| | f parts]; try easy. simpl. destruct (mem f _); [| easy].
  intros (r & Hr%in_enumerate & H)%in_overlapping_from. rewrite !andb_true_iff, mem_in in H.
  now rewrite (rule_at_nth _ _ _ Hr).
Qed.

Lemma rules_at_root_complete f parts i r s' :
  In i usable -> nth_error (rules st) i = Some r -> ready (subst s l) -> ready (subst s' (lhs r)) ->
  fills (both s s') (Node f parts) (subst s' (lhs r)) ->
  In i (rules_at_root st usable l (Node f parts)).
Proof using Hwf.
  intros Hi Hr Hl Hready Hfills. cbn [rules_at_root]. replace (mem f (callable st)) with true.
  - apply in_overlapping_from. exists r. split; [now apply in_enumerate |].
    rewrite (no_clash _ _ _ _ Hfills), (proj2 (mem_in _ _) Hi). unfold overlaps.
    now destruct (overlap_complete _ _ _ Hl Hready Hfills) as (instance & -> & _).
  - pose proof (lhs_is_call _ Hwf r (nth_error_In _ _ Hr)) as Hcall.
    apply fills_node_inv in Hfills as (ts & E & _). destruct (lhs r); [easy |]. now injection E as ->.
Qed.

Lemma fills_capped_parts env f ts u :
  (forall t v, In t ts -> reaches st (subst s t) v -> fills env (cap st usable l t) v) ->
  reaches_inside st (subst s (Fun f ts)) u -> fills env (cap_arguments st usable l (Fun f ts)) u.
Proof using.
  intros Hcap (? & ? & vs & [= <- <-] & -> & H). constructor. revert vs H.
  induction ts as [| t ts IH]; intros vs H; inversion_clear H; constructor; simpl in *; auto.
Qed.

(** Lemma 5(2). *)
Theorem cap_sound t : in_scope t -> tame st usable (subst s t) ->
  forall s' u, reaches st (subst s t) u -> fills (both s s') (cap st usable l t) u.
Proof using Hwf.
  induction t as [x | f ts IH] using term_induction; intros Hscope Htame s' u Hu; cbn [cap].
  { destruct (is_innermost st) eqn:Hin; constructor. rewrite both_left.
    eapply reaches_normal; eauto using in_scope_variable. }
  assert (Hinside : forall s' v, reaches_inside st (subst s (Fun f ts)) v ->
    fills (both s s') (Node f (map (cap st usable l) ts)) v).
  { intros s'' v. apply fills_capped_parts. intros t w Ht.
    apply IH; eauto using in_scope_argument. apply (tame_tame_arguments _ _ _ Htame).
    now apply in_map. }
  destruct (rules_at_root _ _ _ _) eqn:E; [| constructor].
  apply first_root_step in Hu as [Hu | (i & r & s'' & Hr & Hu & Hready)]; [now apply Hinside |].
  exfalso. apply (@in_nil _ i). rewrite <- E.
  apply (rules_at_root_complete _ _ i r s''); auto; [| apply Hscope].
  eapply Htame; [apply reaches_inside_reaches, Hu | now apply (move_root st i r s'')].
Qed.

Lemma cap_arguments_sound t s' u : in_scope t -> is_variable t = false ->
  tame_arguments st usable (subst s t) -> reaches_inside st (subst s t) u ->
  fills (both s s') (cap_arguments st usable l t) u.
Proof using Hwf.
  destruct t as [| f ts]; [easy |]. intros Hscope _ Htame. apply fills_capped_parts. intros t v Ht.
  apply cap_sound; [eauto using in_scope_argument | now apply Htame, in_map].
Qed.

(** Lemma 5(1), for either strategy. *)
Theorem reduct_overlaps t other s' : in_scope t -> is_variable t = false ->
  tame_arguments st usable (subst s t) ->
  reaches_inside st (subst s t) (subst s' other) -> ready (subst s' other) ->
  exists instance, overlap st l (cap_arguments st usable l t) other = Some instance /\
                   fills (both s s') instance (subst s l).
Proof using Hwf.
  intros Hscope Ht Htame Hu Hready. apply overlap_complete; [apply Hscope | assumption |].
  now apply cap_arguments_sound.
Qed.

(** The first step at the root applies a rule that may fire there, if it is usable. *)
Theorem may_fire_complete t i r s' : in_scope t -> is_variable t = false ->
  tame_arguments st usable (subst s t) -> In i usable -> nth_error (rules st) i = Some r ->
  reaches_inside st (subst s t) (subst s' (lhs r)) -> ready (subst s' (lhs r)) ->
  In i (may_fire st usable l t).
Proof using Hwf.
  intros Hscope Ht Htame Hi Hr Hu Hready. apply (cap_arguments_sound t s') in Hu; auto.
  destruct t as [| f ts]; [easy |].
  apply (rules_at_root_complete _ _ i r s') in Hu; auto; [| apply Hscope].
  unfold may_fire. simpl in *. now destruct (mem f (callable st)).
Qed.

Lemma exact_cap_is_normal t : in_scope t -> tame st usable (subst s t) ->
  has_hole (cap st usable l t) = false -> is_normal st (subst s t) = true.
Proof using Hwf.
  induction t as [x | f ts IH] using term_induction; intros Hscope Htame; cbn [cap].
  { destruct (is_innermost st) eqn:Hin; [intros _; now apply in_scope_variable | easy]. }
  destruct (rules_at_root _ _ _ _) eqn:E; [| easy]. intros Hexact.
  pose proof (tame_tame_arguments _ _ _ Htame) as Harguments.
  assert (Hanf : is_anf st (subst s (Fun f ts)) = true).
  { apply forallb_forall. intros ? (t & <- & Ht)%in_map_iff.
    apply IH; [assumption | eauto using in_scope_argument | now apply Harguments, in_map |].
    apply not_true_iff_false. intros H. apply not_true_iff_false in Hexact.
    apply Hexact, existsb_exists. eauto using in_map. }
  rewrite is_normal_eq, Hanf, andb_true_r, negb_true_iff, <- not_true_iff_false, is_redex_iff.
  intros (r & s' & [i Hr]%In_nth_error & Hredex). apply (@in_nil _ i). rewrite <- E.
  apply (rules_at_root_complete _ _ i r s'); rewrite <- ?Hredex; try easy; [| apply Hscope |].
  - eapply Htame; [constructor | now apply (move_root st i r s')].
  - apply (cap_arguments_sound (Fun f ts)); auto. apply reaches_inside_refl.
Qed.

Lemma rules_at_term_complete t i r s' : in_scope t -> is_variable t = false -> In i usable ->
  nth_error (rules st) i = Some r -> subst s t = subst s' (lhs r) -> ready (subst s t) ->
  In i (rules_at_root st usable l (left_sketch t)).
Proof using Hwf.
  destruct t as [| f ts]; [easy |]. intros Hscope _ Hi Hr E Hready.
  apply (rules_at_root_complete _ _ i r s'); rewrite <- ?E; auto; [apply Hscope |].
  apply (fills_left s s' (Fun f ts)).
Qed.

(** The instance of [t] is in ANF, and no other rules than those found rewrite it. *)
Theorem rules_at_redex_sound t found : rules_at_redex st usable l t = Ok found -> found <> [] ->
  in_scope t -> tame st usable (subst s t) ->
  is_anf st (subst s t) = true /\ forall i d, move st (subst s t) i d -> In i found.
Proof using Hwf.
  unfold rules_at_redex. intros H Hfound Hscope Htame. required H as Hexact%negb_true_iff.
  injection H as <-. destruct t as [| f ts]; [easy |].
  assert (Hanf : is_anf st (subst s (Fun f ts)) = true).
  { apply forallb_forall. intros ? (t & <- & Ht)%in_map_iff. apply exact_cap_is_normal.
    - eauto using in_scope_argument.
    - now apply (tame_tame_arguments _ _ _ Htame), in_map.
    - apply not_true_iff_false. intros H. apply not_true_iff_false in Hexact.
      apply Hexact, existsb_exists. eauto using in_map. }
  split; [assumption |]. intros i d Hmove.
  destruct (move_at_root _ _ _ _ Hmove Hanf) as (r & s' & Hr & E & _).
  apply (rules_at_term_complete _ i r s'); try easy. eapply Htame; [constructor | eassumption].
Qed.
End Soundness.

(** * The calls of ADPs *)

Lemma rule_in_scope st r s p t : wf_state st -> In r (rules st) -> In (p, t) (branches r) ->
  ready st (subst s (lhs r)) -> in_scope st (lhs r) s t.
Proof.
  intros [Hwf _ _] Hr Ht Hready. repeat split; eauto using lhs_not_variable, branch_variables.
Qed.

Lemma call_in_scope st a c s : wf_state st -> wf_adp st a -> In c (calls a) ->
  ready st (subst s (pattern a)) ->
  in_scope st (pattern a) s (callee c) /\ is_variable (callee c) = false.
Proof.
  intros Hwf [Horigin [s' E] Hcall Hvariables _] Hc Hready. repeat split; auto.
  - assert (H : is_call st (lhs (rule_at st (origin a))) = true) by now apply Hwf, nth_In.
    rewrite E. now destruct (lhs _).
  - specialize (Hcall c Hc). now destruct (callee c).
Qed.

(** Lemma 5(1), for a result of a call. *)
Theorem result_overlaps st P a c s u other s' :
  common_invariant st P -> In a (adps P) -> In c (calls a) ->
  is_anf st (subst s (pattern a)) = true -> result_of st (subst s (callee c)) u ->
  u = subst s' other ->
  exists instance,
    overlap st (pattern a) (cap_arguments st (usable P) (pattern a) (callee c)) other
      = Some instance /\ fills (both s s') instance (subst s (pattern a)).
Proof.
  intros [Hwf _ Hadps Htame _] Ha Hc Hanf [Hu Hready]%result_of_inside ->.
  destruct (call_in_scope st a c s) as [Hscope Hcall]; auto; [easy |].
  apply reduct_overlaps; now eauto.
Qed.

(** The estimate of the dependency graph has every edge. Compute [cap_arguments] once for a call. *)
Theorem follows_call_overlaps st P a c b :
  common_invariant st P -> In a (adps P) -> In c (calls a) -> follows_call st a c b ->
  overlaps st (pattern a) (cap_arguments st (usable P) (pattern a) (callee c)) (pattern b) = true.
Proof.
  intros HP Ha Hc (s & s' & u & Hanf & Hu & E & _). unfold overlaps.
  now destruct (result_overlaps st P a c s u _ s' HP Ha Hc Hanf Hu E) as (instance & -> & _).
Qed.

(** The same under full rewriting. *)
Theorem full_reduct_overlaps st usable l t s other s' :
  wf_state st -> is_innermost st = false -> (forall x, l <> Var x) ->
  incl (variables t) (variables l) -> is_variable t = false ->
  tame_arguments st usable (subst s t) -> reaches_inside st (subst s t) (subst s' other) ->
  overlaps st l (cap_arguments st usable l t) other = true.
Proof.
  intros Hwf Hfull Hl Hvariables Ht Htame Hu. unfold overlaps.
  assert (Hready : forall u, ready st u) by (unfold ready; congruence).
  destruct (reduct_overlaps st usable l s Hwf t other s') as (instance & -> & _); auto.
  repeat split; auto.
Qed.
